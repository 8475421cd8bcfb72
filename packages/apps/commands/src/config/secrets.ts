import { type ConfigTree, isTree, setValueAt, valueAt } from './config.ts'

/** A copy that may be shown: with no private key, no secret of RPC and no token of a pinning service. */
export function withoutSecrets(tree: ConfigTree): ConfigTree {
  const shown = structuredClone(tree)
  for (const key of ['Identity.PrivKey', 'API.Authorizations']) {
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
  // Only `pin remote service` changes these, or a token could be sent to a new endpoint.
  setValueAt(next, 'Pinning.RemoteServices', valueAt(present, 'Pinning.RemoteServices'))
}
