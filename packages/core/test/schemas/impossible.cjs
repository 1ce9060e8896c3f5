// Schemas that no value satisfies, or none within the size limits. Each entry is [name, schema, path, kind]:
// asking for a value throws, within a second, a GenerationError of that kind whose path starts with that one.
module.exports = (Joi) => {
  const { string, number, date, array, object, boolean } = Joi.types();
  const at = (schema) => object.keys({ a: object.keys({ b: schema.required() }).required() });
  const path = ['a', 'b'];
  return [
    ['crossed bounds', at(number.min(5).max(1)), path, 'contradiction'],
    ['no multiple in range', at(number.negative().min(-10).multiple(12)), path, 'contradiction'],
    ['no integer in range', at(number.integer().greater(1).less(2)), path, 'contradiction'],
    ['pattern longer than max', at(string.pattern(/^\d{10}$/).max(5)), path, 'contradiction'],
    ['disjoint patterns', at(string.pattern(/^\d+$/).pattern(/^[a-z]+$/)), path, 'contradiction'],
    ['short guid', at(string.guid().max(10)), path, 'contradiction'],
    ['crossed dates', at(date.min('2021-01-01').max('2020-01-01')), path, 'contradiction'],
    ['too few values for unique', at(array.items(boolean).unique().min(3)), path, 'contradiction'],
    [
      'xor of required keys',
      at(object.keys({ x: string.required(), y: string.required() }).xor('x', 'y')),
      path,
      'contradiction',
    ],
    [
      'custom rule that accepts nothing',
      at(string.custom((_, helpers) => helpers.error('any.invalid'))),
      path,
      'search',
    ],
    ['huge string', at(string.min(2e9)), path, 'limit'],
    ['huge repeat', at(string.pattern(/^(a{50000}){50000}$/)), path, 'limit'],
    ['huge array', at(array.items(number).min(1e9)), path, 'limit'],
    ['endless recursion', object.keys({ next: Joi.link('#n').required() }).id('n'), ['next'], 'limit'],
  ];
};
