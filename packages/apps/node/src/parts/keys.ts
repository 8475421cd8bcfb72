import { type IdentityStore, openIdentityStore } from '@hashloom/identity/store'
import { HashloomError, type IdentityVerifier, type SigningIdentity } from '@hashloom/interface'
import type { Keystore, Vault } from '@hashloom/keys'
import { openVault } from '@hashloom/keys/vault'
import type { Context, Part } from '../context.ts'

const DID: IdentityVerifier = {
  type: 'did',
  verifyIdentity: async (claim) => (await import('@hashloom/identity/did')).didKeyVerifier.verifyIdentity(claim),
}

const KEYSTORE_METHODS = [
  'list',
  'info',
  'get',
  'generate',
  'import',
  'export',
  'rename',
  'remove',
  'rotate',
  'sign',
  'verify',
  'setPassphrase',
] as const satisfies readonly (keyof Keystore)[]

export async function keysPart({
  options,
  repository,
  closing,
}: Context): Promise<Part<'identity' | 'keys', 'signingIdentity' | 'identityProviders'>> {
  const given = options.identity
  if (given !== undefined && !(typeof given === 'object' && given && ('sign' in given || 'signIdentity' in given))) {
    throw new HashloomError('ERR_INVALID', 'identity is what createIdentity gives, or an identity provider')
  }
  const provider = given && 'signIdentity' in given ? given : undefined
  const providers = [...(options.identityProviders ?? []), ...(provider ? [provider] : []), DID]
  const vault = await openVault(options.keystore ?? repository.datastore, { passphrase: options.passphrase })
  const identity =
    given && 'sign' in given
      ? fixedIdentity(given)
      : await openIdentityStore(vault, { provider, identityProviders: providers })
  const keys = lazyKeystore(vault, closing)
  async function card(given?: { readonly name?: string | undefined }): Promise<string> {
    const { deviceKeys, formatCard } = await import('@hashloom/identity/card')
    return formatCard((await deviceKeys(await identity.signer(), given)).card)
  }
  return {
    api: { identity: Object.assign(identity, { card }), keys },
    shared: {
      signingIdentity: () => identity.signer(),
      identityProviders: providers,
    },
  }
}

function lazyKeystore(vault: Vault, closing: AbortSignal): Keystore {
  const forward =
    (method: keyof Keystore) =>
    async (...args: unknown[]): Promise<unknown> => {
      const { createKeystore } = await import('@hashloom/keys')
      closing.throwIfAborted()
      return Reflect.apply(createKeystore(vault)[method], undefined, args)
    }
  return Object.fromEntries(KEYSTORE_METHODS.map((method) => [method, forward(method)])) as unknown as Keystore
}

function fixedIdentity(identity: SigningIdentity): IdentityStore {
  const { id, type, publicKey, signatures, hash } = identity
  const refuse = async (): Promise<never> => {
    throw new HashloomError('ERR_INVALID', 'this identity was given to createNode, so the node does not have its keys')
  }
  const methods = { export: refuse, link: refuse, import: refuse, restore: refuse, former: async () => [] }
  return { id, type, publicKey, signatures, hash, signer: async () => identity, ...methods }
}
