// What ORMs keep in step, and the database knows nothing of.
import { seedDatabase } from '@joinery/seed-sql';
import { describe, expect, it } from 'vitest';
import { countOf, DATABASES, triggered, triggeredAfter, useDatabase } from '../databases.mjs';

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);
  async function fill(statements, options) {
    await place.run(...statements);
    const result = await seedDatabase(place.db, { seed: 1, ...options });
    expect(result.skipped).toEqual([]);
    return result;
  }
  const outside = (table, column, parents, key = 'id') =>
    place.db(table).whereNotIn(column, place.db(parents).select(key));
  const POSTS = [
    'create table posts (id SERIAL, comments_count int not null default 0)',
    'create table comments (id SERIAL, post_id int not null)',
  ];
  const miscounted = () =>
    place.db('posts').whereRaw('comments_count <> (select count(*) from comments where post_id = posts.id)');

  it('created_by names a user', async () => {
    await fill([
      'create table users (id SERIAL)',
      'create table sites (id SERIAL, created_by int not null, deleted_by int)',
    ]);
    expect(await outside('sites', 'created_by', 'users')).toEqual([]);
  });

  it.each([
    ['text not null', 'Post', 'posts'],
    ["varchar(20) not null default 'photo'", 'photo', 'photos'],
  ])('a type that is %s and an id name a row', async (type, typeName, parents) => {
    await fill([
      'create table photos (id SERIAL)',
      'create table posts (id SERIAL)',
      'create table comments (id SERIAL, post_id int, foreign key (post_id) references posts (id))',
      `create table likes (id SERIAL, likeable_type ${type}, likeable_id int not null, subject_type text, subject_id int)`,
    ]);
    expect(await place.db('likes').distinct('likeable_type', 'subject_type', 'subject_id')).toEqual([
      { likeable_type: typeName, subject_type: null, subject_id: null },
    ]);
    expect(await outside('likes', 'likeable_id', parents)).toEqual([]);
  });

  it('a counter counts, in the rows and in the records', async () => {
    const { records } = await fill(POSTS, { returning: true });
    expect(await miscounted()).toEqual([]);
    expect(records.posts.reduce((sum, post) => sum + post.comments_count, 0)).toBe(150);
  });

  it('a counter of a role counts by the other key', async () => {
    await fill([
      'create table users (id SERIAL, followers_count int, following_count int)',
      'create table follows (follower_id int, followed_id int, foreign key (follower_id) references users (id), foreign key (followed_id) references users (id))',
    ]);
    const wrong = (counter, key) =>
      place.db('users').whereRaw(`${counter} <> (select count(*) from follows where ${key} = users.id)`);
    expect(await wrong('followers_count', 'followed_id')).toEqual([]);
    expect(await wrong('following_count', 'follower_id')).toEqual([]);
  });

  it('a counter that a trigger keeps starts at zero', async () => {
    const body = 'update posts set comments_count = comments_count + 1 where id = new.post_id';
    const { notes } = await fill([...POSTS, ...triggered(name, 'comments', 'after', body)]);
    expect(await miscounted()).toEqual([]);
    expect(notes).toEqual({});
  });

  it('a counter under an update trigger is left with a note', async () => {
    const { notes } = await fill(
      [...POSTS, 'create table log (n int)', ...triggeredAfter(name, 'posts', 'update', 'insert into log values (1)')],
      { tables: { log: false } },
    );
    expect(notes.posts).toMatch(/comments_count does not count/);
    expect(await countOf(place.db, 'log')).toBe(0);
  });

  it('the counter of a row that was there stays as it is', async () => {
    await fill([...POSTS, 'insert into posts (comments_count) values (777)'], { tables: { posts: { count: 3 } } });
    expect(await miscounted()).toEqual([{ id: 1, comments_count: 777 }]);
  });

  it('a counter that may not be zero still lets its table be filled', async () => {
    const { inserted } = await fill([
      'create table posts (id SERIAL, comments_count int default 0 check (comments_count > 0))',
      POSTS[1],
    ]);
    expect(inserted.posts).toBe(50);
  });

  it('a guess does not tie a unique key to the one row of a table that is not filled', async () => {
    const statements = [
      'create table users (id SERIAL)',
      'insert into users values (1)',
      'create table shops (id SERIAL, owner_id int not null unique)',
    ];
    expect((await fill(statements)).inserted.shops).toBe(50);
  });

  it("a box's depth is no tree's", async () => {
    await fill([
      'create table boxes (id SERIAL, parent_id int, width int, depth int not null, foreign key (parent_id) references boxes (id))',
    ]);
    expect(await place.db('boxes').whereNull('parent_id').pluck('depth')).not.toContain(0);
  });

  it('every product has a translation', async () => {
    await fill([
      'create table products (id SERIAL)',
      'create table product_translations (id SERIAL, product_id int not null, name text)',
    ]);
    expect(await outside('products', 'id', 'product_translations', 'product_id')).toEqual([]);
  });

  const TREE =
    'create table nodes (id SERIAL, parent_id int, depth int, lft int, rgt int, mpath text, foreign key (parent_id) references nodes (id))';

  it("a depth, a path and a nested set follow a tree's key", async () => {
    await fill([TREE]);
    const nodes = await place.db('nodes');
    const agrees = ({ id, parent_id, depth, lft, rgt, mpath }) => {
      const parent = nodes.find((one) => one.id === parent_id) ?? { depth: -1, lft: 0, rgt: Infinity, mpath: '' };
      return depth === parent.depth + 1 && mpath === `${parent.mpath}${id}.` && lft > parent.lft && rgt < parent.rgt;
    };
    expect(nodes.filter((node) => !agrees(node))).toEqual([]);
    expect(new Set(nodes.flatMap(({ lft, rgt }) => [lft, rgt])).size).toBe(2 * nodes.length);
  });

  it('a tree that had rows keeps them as they are, with a note', async () => {
    const { notes } = await fill([TREE, 'insert into nodes (lft, rgt) values (1, 2)'], {
      tables: { nodes: { count: 5 } },
    });
    expect(notes.nodes).toMatch(/may not agree with parent_id/);
    expect(await place.db('nodes').where({ id: 1 })).toMatchObject([{ lft: 1, rgt: 2, depth: null }]);
  });

  it('a closure table stays empty, with a note', async () => {
    const { inserted, notes } = await fill([TREE, 'create table node_paths (ancestor_id int, descendant_id int)']);
    expect(inserted.node_paths).toBe(0);
    expect(notes.node_paths).toMatch(/would contradict the tree/);
  });

  it('a parent has the kind that a check on its children asks for', async () => {
    const { inserted } = await fill([
      'create table things (kind varchar(20) not null, id int not null, primary key (kind, id))',
      "create table permits (kind varchar(20) not null check (kind = 'Permit'), thing int not null, foreign key (kind, thing) references things (kind, id))",
    ]);
    expect(inserted.permits).toBe(150);
  });
});
