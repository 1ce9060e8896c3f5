import express from 'express';
import routes from '../../../../jest-matchers/test/common/routes.cjs';
import tools from './tools.mjs';

routes({ ...tools, express });
