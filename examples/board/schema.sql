-- As an ORM would make it: most columns are nullable, and much is known only to the application.
create table users (
  id integer primary key, email text, name text, password_hash text, preferences text,
  is_active integer default true, two_factor_enabled integer default false, email_verified_at datetime
);
create table boards (id integer primary key, title text, slug text, owner_id integer references users, created_at datetime);
create table lanes (id integer primary key, board_id integer references boards, name text, cards_count integer not null default 0);
create table cards (
  id integer primary key, board_id integer references boards, lane_id integer references lanes, title text, label_ids text,
  created_by integer, created_at datetime
);
