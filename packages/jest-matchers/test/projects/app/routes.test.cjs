require('../../common/routes.cjs')({ test, expect, Joi: require('joi'), express: require('express') });
