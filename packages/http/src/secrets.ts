// Core's one list of secret names, by its source: the build copies it in, as `contract` must not load core.
export { isSecretInRequest, isSecretName, isSecretPath } from '../../core/src/util/secret-names.ts';
export {
  canBeSecret,
  discreetMessage,
  MASK,
  mapSecrets,
  spellsOut,
  withoutQuote,
} from '../../core/src/util/secret-values.ts';
