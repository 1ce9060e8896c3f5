module.exports = ({ test, expect, Joi, express }) => {
  const schema = Joi.object({ title: Joi.string().required() }).required();
  const validate = (request, response, next) =>
    schema.validate(request.body).error ? response.sendStatus(400) : next();
  const service = (work) =>
    express()
      .use(express.json())
      .use(
        '/api',
        express.Router().post('/notes', validate, ({ body }, response) => response.json(work(body))),
      );

  test('passes a sound service', () => expect(service((body) => body)).toPassRouteTests());
  test('fails: a service with bugs', async () => {
    const work = ({ title }) => {
      if (title.includes('\0')) Promise.reject(new Error('the mail was not sent'));
      return title[1].trim();
    };
    await expect(service(work)).toPassRouteTests({ seed: 1 });
  });
};
