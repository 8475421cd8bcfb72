export type { IdentityKeys, IdentitySummary } from './bundle.ts'
export { type IdentityStore, type IdentityStoreOptions, openIdentityStore, type PassphraseOptions } from './store.ts'
