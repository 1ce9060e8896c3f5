import { randomUUID } from 'node:crypto';
import express from 'express';
import Joi from 'joi';
import swaggerUi from 'swagger-ui-express';
import { openapi } from './openapi.mjs';
import { booking, bookingRequest } from './schemas.mjs';

const DAY = 86_400_000;

export const app = express();
// Any JSON gets as far as the schema, so that every refusal has the same form.
app.use(express.json({ strict: false }));
app.use('/docs', swaggerUi.serve, swaggerUi.setup(openapi, { swaggerOptions: { validatorUrl: null } }));
app.get('/openapi.json', (_, response) => response.json(openapi));

app.post('/bookings', (request, response) => {
  const { value, error } = bookingRequest.required().validate(request.body);
  if (error) {
    const [{ path, type, message }] = error.details;
    return response.status(400).json({ path, type, message });
  }
  const { firstName, lastName, from, to, guests } = value;
  const made = { id: randomUUID(), fullName: `${firstName} ${lastName}`, nights: Math.ceil((to - from) / DAY), guests };
  return response.status(201).json(Joi.attempt(made, booking));
});
