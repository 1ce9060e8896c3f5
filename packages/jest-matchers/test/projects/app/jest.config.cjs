module.exports = {
  transform: {},
  testRegex: '\\.test\\.[cm]js$',
  setupFilesAfterEnv: ['@joinery/jest-matchers/setup'],
};
