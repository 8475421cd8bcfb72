/**
 * Keeps an identity in a vault, with export, import and linked devices.
 *
 * @module
 */

export type { IdentityKeys, IdentitySummary } from './bundle.ts'
export {
  type IdentityStore,
  type IdentityStoreOptions,
  openIdentityStore,
  type PassphraseOptions,
  readExported,
} from './store.ts'
