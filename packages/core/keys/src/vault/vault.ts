import { type Change, type Datastore, HashloomError } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { fromHex, toHex } from '../hex.ts'
import { checkPassphrase } from '../webcrypto.ts'
import { type EncryptedSecret, type SecretBox, secretBox } from './secret-box.ts'

/** One secret in a vault, not yet decrypted. */
export interface VaultItem {
  /** Unique in the vault. Its start tells whose it is, as `key/` does for the keystore. */
  readonly name: string
  /** What may be known without the passphrase, such as the public key. */
  readonly label: string
  /** Rejects with ERR_DECRYPT if the passphrase is missing or wrong. */
  secret(): Promise<Uint8Array>
}

/** The changes of one `update`. Reads do not see them until it has ended. */
export interface VaultEdit {
  /** Stores a secret, in place of any of that name. The label is never encrypted. */
  set(name: string, label: string, secret: Uint8Array): Promise<void>
  /** Needs no passphrase. */
  copy(item: VaultItem, name: string): void
  /** A name that is absent is no error. */
  delete(name: string): void
}

/** Named secrets in a datastore, which several processes may share. */
export interface Vault {
  /** The item of that name, if there is one. Needs no passphrase. */
  get(name: string): Promise<VaultItem | undefined>
  /** The items whose names start with `prefix`, in order of name. Needs no passphrase. */
  list(prefix: string): Promise<VaultItem[]>
  /** Commits what `work` does at once. It runs again if the vault has changed since it began. */
  update<Result>(work: (edit: VaultEdit) => Promise<Result>): Promise<Result>
  /** Encrypts every secret under a new passphrase, or with `undefined` under none. */
  setPassphrase(passphrase: string | undefined): Promise<void>
}

interface Stored {
  readonly label: string
  readonly secret: string | EncryptedSecret
}

interface Header {
  /** Every commit counts it up, and depends on it. */
  readonly revision: number
  /** Nothing, encrypted. It tells a wrong passphrase before anything is written under it. */
  readonly lock?: EncryptedSecret | undefined
}

const HEADER = 'keys/vault'
const ITEMS = 'keys/items/'

const encode = (value: Stored | Header): Uint8Array => new TextEncoder().encode(JSON.stringify(value))

function decode<T>(bytes: Uint8Array, what: string): T {
  try {
    return JSON.parse(new TextDecoder().decode(bytes))
  } catch {
    throw damaged(what)
  }
}

function damaged(what: string): HashloomError {
  return new HashloomError('ERR_CORRUPT', `the record of ${what} in the keystore is damaged`)
}

/** With a passphrase, a vault that had none is encrypted now. A wrong one shows when a secret is first needed. */
export async function openVault(
  datastore: Datastore,
  options: { readonly passphrase?: string | undefined } = {},
): Promise<Vault> {
  checkProtection('openVault', options, ['passphrase'])
  const { passphrase } = options
  const records = new WeakMap<VaultItem, Uint8Array>()
  let box: SecretBox | undefined

  function unlocked(): SecretBox {
    if (box) return box
    throw new HashloomError(
      'ERR_DECRYPT',
      'the keys are encrypted: give the option passphrase, or on the command line set HASHLOOM_PASSPHRASE',
    )
  }

  function checkClear(): void {
    if (!datastore.remote) return
    const advice = 'give the option passphrase or keystore, or on the command line set HASHLOOM_PASSPHRASE'
    throw new HashloomError('ERR_DENIED', `private keys are not stored unencrypted on a shared server: ${advice}`)
  }

  function toItem(name: string, bytes: Uint8Array): VaultItem {
    const { label, secret } = decode<Stored>(bytes, name)
    const item = {
      name,
      label,
      async secret(): Promise<Uint8Array> {
        const plain = typeof secret === 'string' ? fromHex(secret) : await unlocked().decrypt(secret)
        if (!plain) throw damaged(name)
        return plain
      },
    }
    records.set(item, bytes)
    return item
  }

  async function list(prefix: string): Promise<VaultItem[]> {
    const items: VaultItem[] = []
    for await (const { key, value } of datastore.range({ prefix: ITEMS + prefix })) {
      items.push(toItem(key.slice(ITEMS.length), value))
    }
    return items
  }

  /** `work` adds to `changes`, and resolves to the lock that holds afterwards. */
  async function commit(
    work: (changes: Change[], lock?: EncryptedSecret) => Promise<EncryptedSecret | undefined>,
  ): Promise<void> {
    for (;;) {
      const before = await datastore.get(HEADER)
      const header = before ? decode<Header>(before, 'the passphrase') : { revision: 0 }
      const changes: Change[] = []
      const lock = await work(changes, header.lock)
      if (changes.length === 0 && lock === header.lock) return
      changes.push({ key: HEADER, value: encode({ revision: header.revision + 1, lock }) })
      if (await datastore.commit({ conditions: [{ key: HEADER, value: before }], changes })) return
    }
  }

  async function encryptAll(changes: Change[], next: SecretBox | undefined): Promise<EncryptedSecret | undefined> {
    const lock = await next?.encrypt(new Uint8Array())
    for (const item of await list('')) {
      const plain = await item.secret()
      const secret = next ? await next.encrypt(plain, lock) : toHex(plain)
      changes.push({ key: ITEMS + item.name, value: encode({ label: item.label, secret }) })
    }
    return lock
  }

  if (passphrase !== undefined) {
    checkPassphrase(passphrase)
    box = secretBox(passphrase)
    await commit(async (changes, lock) => lock ?? encryptAll(changes, box))
  }

  return {
    list,
    async get(name) {
      const bytes = await datastore.get(ITEMS + name)
      return bytes && toItem(name, bytes)
    },
    async update<Result>(work: (edit: VaultEdit) => Promise<Result>) {
      let result: Result
      await commit(async (changes, lock) => {
        result = await work({
          async set(name, label, plain) {
            if (lock) await unlocked().decrypt(lock)
            else checkClear()
            const secret = lock ? await unlocked().encrypt(plain, lock) : toHex(plain)
            changes.push({ key: ITEMS + name, value: encode({ label, secret }) })
          },
          copy: (item, name) => void changes.push({ key: ITEMS + name, value: records.get(item)! }),
          delete: (name) => void changes.push({ key: ITEMS + name, value: undefined }),
        })
        return lock
      })
      return result!
    },
    async setPassphrase(passphrase) {
      if (passphrase !== undefined) checkPassphrase(passphrase)
      else checkClear()
      const next = passphrase === undefined ? undefined : secretBox(passphrase)
      await commit(async (changes, lock) => {
        if (lock) await unlocked().decrypt(lock)
        return encryptAll(changes, next)
      })
      box = next
    },
  }
}
