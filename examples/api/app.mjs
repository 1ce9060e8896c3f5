import { randomUUID } from 'node:crypto';
import { openapi } from '@joinery/http';
import { contract, swaggerUi } from '@joinery/http/express';
import express from 'express';
import { booking, bookingId, bookingRequest } from './schemas.mjs';

const DAY = 86_400_000;
const bookings = new Map();

function book({ body: { firstName, lastName, from, to, guests } }, response) {
  const made = { id: randomUUID(), fullName: `${firstName} ${lastName}`, nights: Math.ceil((to - from) / DAY), guests };
  bookings.set(made.id, made);
  response.status(201).json(made);
}

function show({ params: { id } }, response) {
  if (bookings.has(id)) response.json(bookings.get(id));
  else response.sendStatus(404);
}

function cancel({ params: { id } }, response) {
  response.sendStatus(bookings.delete(id) ? 204 : 404);
}

export const app = express();
app.use(express.json());
app.use(
  '/docs',
  swaggerUi(() => openapi(app, { title: 'Bookings', version: '1.0.0' })),
);
app.post('/bookings', contract({ summary: 'Book a room', body: bookingRequest, responses: { 201: booking } }), book);
app.get('/bookings/:id', contract({ summary: 'Show a booking', params: bookingId, responses: { 200: booking } }), show);
app.delete('/bookings/:id', contract({ summary: 'Cancel a booking', params: bookingId }), cancel);
