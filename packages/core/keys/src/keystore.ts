import { HashloomError } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { checkText } from '@hashloom/text'
import { type ExportOptions, exportKey, type ImportOptions, importKey } from './formats.ts'
import { fromHex, toHex } from './hex.ts'
import { signMessage, verifyMessage } from './messages.ts'
import { formatPeerId } from './peer-id.ts'
import { type GenerateOptions, generateKey, type PrivateKey, privateKeyFromProtobuf } from './private-key.ts'
import type { KeyType } from './protobuf.ts'
import { type PublicKey, publicKeyFromPeerId, publicKeyFromProtobuf } from './public-key.ts'
import type { Vault, VaultEdit, VaultItem } from './vault/vault.ts'

/** What is known of a stored key without the passphrase. */
export interface KeyInfo {
  /** Its name in this keystore, which means nothing to other peers. */
  readonly name: string
  /** The peer id, in base58. */
  readonly id: string
  /** Its algorithm. */
  readonly type: KeyType
  /** Verifies what the key has signed. */
  readonly publicKey: PublicKey
}

/** The key that is to become `self`: one to import, or else the kind to generate. */
export interface RotateOptions extends GenerateOptions, ImportOptions {
  /** The new key, as `import` takes it. By default one is generated. */
  readonly key?: Uint8Array | string | undefined
}

/** Named keys. The one named `self` is the peer's own: it is made on first use, and only `rotate` replaces it. */
export interface Keystore {
  /** `self` first, then by name. With `create: false`, a `self` that has not been made yet is left unmade. */
  list(options?: { readonly create?: boolean | undefined }): Promise<KeyInfo[]>
  /** By name, or else by peer id. Rejects with ERR_NOT_FOUND. */
  info(nameOrId: string): Promise<KeyInfo>
  /** The private key itself. Rejects with ERR_NOT_FOUND, or with ERR_DECRYPT without the right passphrase. */
  get(nameOrId: string): Promise<PrivateKey>
  /** Makes and stores a key. Rejects with ERR_EXISTS if the name is taken. */
  generate(name: string, options?: GenerateOptions): Promise<KeyInfo>
  /** Takes a libp2p protobuf, a PEM file or the text of a Kubo config. */
  import(name: string, data: Uint8Array | string, options?: ImportOptions): Promise<KeyInfo>
  /** The key as the content of a file, as `exportKey` gives it. */
  export(nameOrId: string, options?: ExportOptions): Promise<Uint8Array>
  /** Rejects with ERR_EXISTS if `to` is taken. With `force`, the key that had that name is lost. */
  rename(from: string, to: string, options?: { readonly force?: boolean }): Promise<KeyInfo & { overwritten: boolean }>
  /** Removes all the keys named, or none. */
  remove(names: string | readonly string[]): Promise<KeyInfo[]>
  /** Replaces `self`, and keeps the former key as `oldName`. A running network goes on with the former. */
  rotate(oldName: string, options?: RotateOptions): Promise<KeyInfo>
  /** As `ipfs key sign`. */
  sign(nameOrId: string, data: Uint8Array | string): Promise<Uint8Array>
  /** As `ipfs key verify`: `nameOrId` may be anybody's peer id. */
  verify(nameOrId: string, data: Uint8Array | string, signature: Uint8Array): Promise<boolean>
  /** Encrypts every key, an identity's too, under a new passphrase, or with `undefined` under none. */
  setPassphrase(passphrase: string | undefined): Promise<void>
}

const SELF = 'self'
const PREFIX = 'key/'

function describe({ name, label }: Pick<VaultItem, 'name' | 'label'>): KeyInfo {
  const publicKey = publicKeyFromProtobuf(fromHex(label) ?? new Uint8Array())
  return { name: name.slice(PREFIX.length), id: publicKey.id, type: publicKey.type, publicKey }
}

function isName(name: unknown): boolean {
  return typeof name === 'string' && /^[^\p{Cc}\p{Surrogate}]{1,255}$/u.test(name)
}

function checkName(name: string, verb: string): void {
  if (name === SELF) throw new HashloomError('ERR_INVALID', `cannot ${verb} the key 'self'; rotate replaces it`)
  if (isName(name)) return
  if (typeof name === 'string') checkText(name, "the key's name")
  throw new HashloomError('ERR_INVALID', "a key's name has 1 to 255 characters, and no control characters")
}

function notFound(name: string): HashloomError {
  return new HashloomError('ERR_NOT_FOUND', `no key named ${JSON.stringify(name)} was found`)
}

function asPeerId(text: string): string | undefined {
  try {
    return formatPeerId(text)
  } catch {
    return undefined
  }
}

/** A keystore whose keys are in `vault`, which `openVault` gives. */
export function createKeystore(vault: Vault): Keystore {
  const read = async (name: string): Promise<VaultItem | undefined> =>
    isName(name) ? vault.get(PREFIX + name) : undefined

  async function put(edit: VaultEdit, name: string, key: PrivateKey): Promise<KeyInfo> {
    const item = { name: PREFIX + name, label: toHex(key.publicKey.toProtobuf()) }
    await edit.set(item.name, item.label, key.toProtobuf())
    return describe(item)
  }

  async function checkFree(name: string): Promise<void> {
    if (await read(name)) throw new HashloomError('ERR_EXISTS', `a key named ${JSON.stringify(name)} already exists`)
  }

  async function add(name: string, make: () => Promise<PrivateKey>): Promise<KeyInfo> {
    checkName(name, 'overwrite')
    let key: PrivateKey | undefined
    return vault.update(async (edit) => {
      await checkFree(name)
      key ??= await make()
      return put(edit, name, key)
    })
  }

  function ensureSelf(): Promise<unknown> {
    return vault.update(async (edit) => (await read(SELF)) ?? put(edit, SELF, await generateKey()))
  }

  async function lookUp(nameOrId: string): Promise<VaultItem | undefined> {
    if (nameOrId === SELF) await ensureSelf()
    const named = await read(nameOrId)
    const id = named ? undefined : asPeerId(nameOrId)
    return id ? (await vault.list(PREFIX)).find((item) => describe(item).id === id) : named
  }

  async function find(nameOrId: string): Promise<VaultItem> {
    const item = await lookUp(nameOrId)
    if (item) return item
    throw notFound(nameOrId)
  }

  async function get(nameOrId: string): Promise<PrivateKey> {
    return privateKeyFromProtobuf(await (await find(nameOrId)).secret())
  }

  return {
    async list({ create = true } = {}) {
      if (create) await ensureSelf()
      return (await vault.list(PREFIX)).map(describe).sort((a, b) => Number(b.name === SELF) - Number(a.name === SELF))
    },
    info: async (nameOrId) => describe(await find(nameOrId)),
    get,
    async generate(name, options) {
      checkProtection('generate', options)
      return add(name, () => generateKey(options))
    },
    import: (name, data, options) => add(name, () => importKey(data, options)),
    export: async (nameOrId, options) => exportKey(await get(nameOrId), options),
    async rename(from, to, { force = false } = {}) {
      checkName(from, 'rename')
      checkName(to, 'overwrite')
      return vault.update(async (edit) => {
        const item = await read(from)
        if (!item) throw notFound(from)
        if (from !== to && !force) await checkFree(to)
        edit.delete(item.name)
        edit.copy(item, PREFIX + to)
        return { ...describe(item), name: to, overwritten: from !== to && (await read(to)) !== undefined }
      })
    },
    remove: (names) =>
      vault.update(async (edit) => {
        const removed: KeyInfo[] = []
        for (const name of new Set([names].flat())) {
          checkName(name, 'remove')
          const item = await read(name)
          if (!item) throw notFound(name)
          edit.delete(item.name)
          removed.push(describe(item))
        }
        return removed
      }),
    async rotate(oldName, options = {}) {
      checkName(oldName, 'overwrite')
      const key = options.key === undefined ? await generateKey(options) : await importKey(options.key, options)
      if (key.publicKey.curve) {
        throw new HashloomError('ERR_INVALID', "'self' cannot be an ECDSA key, since js-libp2p does not run with one")
      }
      await ensureSelf()
      return vault.update(async (edit) => {
        await checkFree(oldName)
        edit.copy((await read(SELF))!, PREFIX + oldName)
        return put(edit, SELF, key)
      })
    },
    sign: async (nameOrId, data) => signMessage(await get(nameOrId), data),
    async verify(nameOrId, data, signature) {
      const id = asPeerId(nameOrId)
      // The key in a peer id comes first, so that no local name can stand in for somebody's id.
      const held = id === undefined ? undefined : publicKeyFromPeerId(id)
      const item = id ? (await vault.list(PREFIX)).find((key) => describe(key).id === id) : await find(nameOrId)
      return verifyMessage(held ?? (item ? describe(item).publicKey : nameOrId), data, signature)
    },
    setPassphrase: (passphrase) => vault.setPassphrase(passphrase),
  }
}
