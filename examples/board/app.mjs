// A small application that trusts its data, as most do. Fill its database with: joinery seed --db board.sqlite --login
import { randomUUID } from 'node:crypto';
import { compare } from 'bcryptjs';
import express from 'express';

export function boardApp(knex) {
  const app = express().use(express.json());
  const sessions = new Map();
  const nameOf = async (id) => (await knex('users').where({ id }).first()).name.trim();

  app.post('/login', async ({ body: { email, password } }, response) => {
    const user = await knex('users').where({ email }).first();
    if (!user || !(await compare(password, user.password_hash))) return response.sendStatus(401);
    if (!user.is_active || !user.email_verified_at || user.two_factor_enabled) return response.sendStatus(403);
    const token = randomUUID();
    sessions.set(token, user);
    response.json({ token, preferences: JSON.parse(user.preferences) });
  });

  app.use((request, response, next) => {
    request.user = sessions.get(request.get('authorization'));
    return request.user ? next() : response.sendStatus(401);
  });

  app.get('/boards', async ({ user }, response) => {
    const boards = await knex('boards');
    response.json(
      boards.map(({ slug, title, owner_id }) => ({ slug, title: title.trim(), isOwn: owner_id === user.id })),
    );
  });

  app.get('/boards/:slug', async ({ params: { slug } }, response) => {
    const board = await knex('boards').where({ slug }).first();
    const lanes = await knex('lanes').where({ board_id: board.id });
    const byId = new Map(lanes.map(({ id, name, cards_count }) => [id, { name, count: cards_count, cards: [] }]));
    for (const { lane_id, title, label_ids, created_by } of await knex('cards').where({ board_id: board.id }))
      byId.get(lane_id).cards.push({ title, labels: JSON.parse(label_ids).map(Number), by: await nameOf(created_by) });
    response.json({ title: board.title, owner: await nameOf(board.owner_id), lanes: [...byId.values()] });
  });

  return app;
}
