import { withExamples } from '@joinery/core';
import joiToSwagger from 'joi-to-swagger';
import { booking, bookingRequest, problem } from './schemas.mjs';

const json = (description, schema) => ({
  description,
  content: { 'application/json': { schema: joiToSwagger(withExamples(schema)).swagger } },
});

export const openapi = {
  openapi: '3.0.3',
  info: { title: 'Bookings', version: '1.0.0' },
  paths: {
    '/bookings': {
      post: {
        summary: 'Book a room',
        requestBody: json('The booking to make', bookingRequest),
        responses: { 201: json('The booking', booking), 400: json('What is wrong with the request', problem) },
      },
    },
  },
};
