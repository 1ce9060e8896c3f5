import Joi from 'joi';
import { afterEach } from 'vitest';

// `Joi.defaults` and `Joi.extend` leave Joi's shared base schemas pointing at the new root. This points them back.
afterEach(() => void Joi.types());
