import { jest } from '@jest/globals';
import * as core from '@joinery/core';
import * as api from '@joinery/jest-matchers';
import Joi from 'joi';
import fixtures from '../../common/fixtures.cjs';
import matchers from '../../common/matchers.cjs';
import toolsOf from './tools.cjs';

const tools = toolsOf({ file: 'esm', spy: jest.fn, Joi, core, api });

matchers(tools);
fixtures(tools);
