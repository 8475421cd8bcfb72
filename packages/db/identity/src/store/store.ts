import { HashloomError, type IdentityProvider, type IdentityVerifier, type SigningIdentity } from '@hashloom/interface'
import type { Vault } from '@hashloom/keys'
import type { VaultItem } from '@hashloom/keys/vault'
import { checkProtection } from '@hashloom/protection'
import type { Bundle, IdentityKeys, IdentitySummary } from './bundle.ts'

/** Where a stored identity comes from, and which others may replace it. */
export interface IdentityStoreOptions {
  /** Where the id comes from, in place of a root key in the vault. It is asked to sign once, not at each start. */
  readonly provider?: IdentityProvider | undefined
  /** Types of identity, beside `publickey`, that `import` accepts. */
  readonly identityProviders?: readonly IdentityVerifier[] | undefined
}

/** Without a passphrase, exported keys are in the clear. */
export interface PassphraseOptions {
  /** Encrypts the exported text, or opens it. */
  readonly passphrase?: string | undefined
}

/** The identity that a repository writes with. Its public fields are read without loading any signing code. */
export interface IdentityStore extends IdentitySummary {
  /** The identity as it is now, for signing. Its `sign` rejects with ERR_DECRYPT if the passphrase is missing or wrong. */
  signer(): Promise<SigningIdentity>
  /** A backup, as one line of text with the private keys in it. */
  export(options?: PassphraseOptions): Promise<string>
  /** Text for another device to import: the same id with a new signing key, and without the root key. */
  link(options?: PassphraseOptions): Promise<string>
  /** Switches to an exported identity, or to that of two raw keys. The one before stays in `former`. */
  import(source: string | IdentityKeys, options?: PassphraseOptions): Promise<void>
  /** The identities that `import` or `restore` has replaced. Their keys are still in the vault. */
  former(): Promise<IdentitySummary[]>
  /** Switches back to the former identity with this hash. */
  restore(hash: string): Promise<void>
}

const FORMER = 'former-identity/'

function labelOf(item: VaultItem): Omit<Bundle, 'secret'> {
  const { recovery, ...summary } = JSON.parse(item.label)
  return { summary, recovery }
}

const summaryOf = (item: VaultItem): IdentitySummary => labelOf(item).summary
const bundleOf = async (item: VaultItem): Promise<Bundle> => ({ ...labelOf(item), secret: await item.secret() })

/** Opens the identity in a vault, and makes one on first use. */
export async function openIdentityStore(vault: Vault, options: IdentityStoreOptions = {}): Promise<IdentityStore> {
  checkProtection('openIdentityStore', options)
  const { provider, identityProviders = [] } = options
  const name = provider ? `identity/${provider.type}/${await provider.getId()}` : 'identity'
  const bundles = (): Promise<typeof import('./bundle.ts')> => import('./bundle.ts')

  async function create(): Promise<VaultItem> {
    const { bundleFromKeys, bundleFromProvider } = await bundles()
    const { summary, secret } = provider ? await bundleFromProvider(provider) : await bundleFromKeys()
    await vault.update(async (edit) => {
      // Another process may have got there first, and both have to end up with the same.
      if (!(await vault.get(name))) await edit.set(name, JSON.stringify(summary), secret)
    })
    return (await vault.get(name))!
  }

  let summary = summaryOf((await vault.get(name)) ?? (await create()))
  let signer: Promise<SigningIdentity> | undefined

  /** This store stays with its identity even if another process switches to a new one. */
  async function current({ id, hash }: IdentitySummary = summary): Promise<Bundle> {
    const item = await vault.get(name)
    const own = item && summaryOf(item).hash === hash ? item : await vault.get(FORMER + hash)
    if (own) return bundleOf(own)
    throw new HashloomError('ERR_NOT_FOUND', `the keys of identity ${id} are no longer in the keystore`)
  }

  async function switchTo(bundle: Bundle): Promise<void> {
    if (provider)
      throw new HashloomError('ERR_INVALID', 'this identity comes from a provider, so it cannot be replaced')
    const { hash } = bundle.summary
    await vault.update(async (edit) => {
      const before = (await vault.get(name))!
      const same = summaryOf(before).hash === hash ? before : await vault.get(FORMER + hash)
      // A copy without the root key must not displace one that has it.
      const known = await same?.secret()
      if (same !== before) edit.copy(before, FORMER + summaryOf(before).hash)
      edit.delete(FORMER + hash)
      const label = JSON.stringify({ ...bundle.summary, recovery: bundle.recovery })
      await edit.set(name, label, known && known.length > 32 ? known : bundle.secret)
    })
    summary = bundle.summary
    signer = undefined
  }

  return {
    get id() {
      return summary.id
    },
    get type() {
      return summary.type
    },
    get publicKey() {
      return summary.publicKey
    },
    get signatures() {
      return summary.signatures
    },
    get hash() {
      return summary.hash
    },
    signer() {
      const own = summary
      signer ??= bundles().then(({ lazySigner }) => lazySigner(own, () => current(own), provider))
      return signer
    },
    async export(options = {}) {
      checkProtection('exporting an identity', options, ['passphrase'])
      return (await bundles()).formatBundle(await current(), options.passphrase)
    },
    async link(options = {}) {
      checkProtection('linking a device', options, ['passphrase'])
      const { linkedBundle, formatBundle } = await bundles()
      return formatBundle(await linkedBundle(current, provider), options.passphrase)
    },
    async import(source, { passphrase } = {}) {
      const { bundleFromKeys, parseBundle } = await bundles()
      if (typeof source === 'string') return switchTo(await parseBundle(source, passphrase, identityProviders))
      if (source?.rootKey) return switchTo(await bundleFromKeys(source))
      throw new HashloomError('ERR_INVALID', 'import takes the text of an export, or a rootKey and a signingKey')
    },
    former: async () => (await vault.list(FORMER)).map(summaryOf),
    async restore(hash) {
      const item = await vault.get(FORMER + hash)
      if (!item) throw new HashloomError('ERR_NOT_FOUND', `there is no former identity ${JSON.stringify(hash)}`)
      await switchTo(await bundleOf(item))
    },
  }
}

/** The identity in the text of `export` or `link`, for signing. It is stored nowhere. */
export async function readExported(text: string, options: PassphraseOptions = {}): Promise<SigningIdentity> {
  const [{ lazySigner, parseBundle }, { didKeyVerifier }] = await Promise.all([
    import('./bundle.ts'),
    import('../did.ts'),
  ])
  const bundle = await parseBundle(text, options.passphrase, [didKeyVerifier])
  return lazySigner(bundle.summary, async () => bundle)
}
