import { type ConfigTree, isTree, setValueAt, valueAt } from './config.ts'

/** The URL of PostgreSQL may hold a password. */
const STORE_SECRETS = ['Datastore.Postgres', 'Datastore.S3.SecretAccessKey']

/** A copy that may be shown: with no private key, no secret of RPC or of a store, and no token of a pinning service. */
export function withoutSecrets(tree: ConfigTree): ConfigTree {
  const shown = structuredClone(tree)
  for (const key of ['Identity.PrivKey', 'API.Authorizations', ...STORE_SECRETS]) {
    if (valueAt(shown, key) !== undefined) setValueAt(shown, key, undefined)
  }
  for (const service of Object.values(valueAt(shown, 'Pinning.RemoteServices') ?? {})) {
    if (isTree(service) && valueAt(service, 'API.Key') !== undefined) setValueAt(service, 'API.Key', undefined)
  }
  return shown
}

/** Puts back into `next` the secrets that `config show` left out, so that show, edit and replace loses none. */
export function keepSecrets(next: ConfigTree, present: ConfigTree): void {
  if (valueAt(next, 'API.Authorizations') === undefined) {
    setValueAt(next, 'API.Authorizations', valueAt(present, 'API.Authorizations'))
  }
  for (const key of valueAt(next, 'Datastore.S3') ? STORE_SECRETS : []) {
    if (valueAt(next, key) === undefined) setValueAt(next, key, valueAt(present, key))
  }
  // Only `pin remote service` changes these, or a token could be sent to a new endpoint.
  setValueAt(next, 'Pinning.RemoteServices', valueAt(present, 'Pinning.RemoteServices'))
}

/** A copy for a backup, which is a repository on disk whatever its source is. */
export function withoutStore(tree: ConfigTree): ConfigTree {
  const copy = structuredClone(tree)
  for (const key of ['Datastore.Postgres', 'Datastore.S3']) {
    if (valueAt(copy, key) !== undefined) setValueAt(copy, key, undefined)
  }
  return copy
}
