import { HashloomError } from '@hashloom/interface'
import { formatPeerId, importKey, type KeyInfo, type KeyType } from '@hashloom/keys'
import { bases } from 'multiformats/basics'
import { command, type Group } from '../definition.ts'
import { readBytes } from '../input.ts'
import { table } from '../text.ts'
import { filePassphrase, MAX_KEY_FILE, readKeyFile, requiredFilePassphrase, writeKeyFile } from './key-files.ts'

const MAX_SIGNED = 256 * 1024 * 1024
const PROTOBUF = 'libp2p-protobuf-cleartext'
const ENCRYPTED = 'pem-pkcs8-encrypted'
const FORMATS = [PROTOBUF, 'pem-pkcs8-cleartext', ENCRYPTED]

const BASE = {
  'ipns-base': { type: 'string', default: 'base36', help: 'How to write key ids: b58mh, or a multibase' },
} as const
const KIND = {
  type: { type: 'string', alias: 't', default: 'ed25519', help: 'ed25519, secp256k1, ecdsa or rsa' },
  size: { type: 'integer', alias: 's', help: 'Bits of an RSA or ECDSA key' },
} as const
const FORMAT = { format: { type: 'string', alias: 'f', default: PROTOBUF, help: FORMATS.join(', ') } } as const
const LONG = { l: { type: 'boolean', help: "Show each key's id too" } } as const

interface KeyOutput {
  readonly Name: string
  readonly Id: string
}

/** Tries the base first, so that a bad one fails before anything is changed. */
function describer(options: { readonly 'ipns-base': string }): (key: Pick<KeyInfo, 'name' | 'id'>) => KeyOutput {
  const base = options['ipns-base']
  formatPeerId('11', base)
  return ({ name, id }) => ({ Name: name, Id: formatPeerId(id, base) })
}

function checkFormat(format: string): void {
  if (FORMATS.includes(format)) return
  throw new HashloomError('ERR_INVALID', `the format is one of ${FORMATS.join(', ')}, not ${JSON.stringify(format)}`)
}

function listText({ Keys }: { Keys: KeyOutput[] }, { options }: { options: { l: boolean | undefined } }): string {
  return table(Keys.map(({ Name, Id }) => (options.l ? [Id, Name, ''] : [Name])))
}

function decodeSignature(text: string | undefined): Uint8Array {
  try {
    return Object.values(bases)
      .find(({ prefix }) => text!.startsWith(prefix) && text!.length < 16_384)!
      .decode(text!)
  } catch {
    throw new HashloomError('ERR_INVALID', '--signature takes the multibase text that key sign printed')
  }
}

const list = command({
  summary: 'List the keys',
  options: { ...LONG, ...BASE },
  async run({ options, node }) {
    return { Keys: (await (await node()).keys.list()).map(describer(options)) }
  },
  text: listText,
})

export const commands: Group = {
  'key gen': command({
    summary: 'Make a key',
    args: { name: { help: 'A name for it' } },
    options: { ...KIND, ...BASE },
    async run({ args, options, node }) {
      const type = options.type.toLowerCase() as KeyType
      // Kubo ignores a size for the other types, and its clients send one.
      const size = ['rsa', 'ecdsa'].includes(type) ? options.size : undefined
      return describer(options)(await (await node()).keys.generate(args.name, { type, size }))
    },
    text: ({ Id }) => `${Id}\n`,
  }),

  'key ls': list,
  'key list': { ...list, hidden: true },

  'key rename': command({
    summary: 'Rename a key',
    args: { name: { help: 'Its name' }, newName: { help: 'Its new name' } },
    options: { force: { type: 'boolean', alias: 'f', help: 'Overwrite a key that has the new name' }, ...BASE },
    async run({ args, options, node }) {
      const describe = describer(options)
      const key = await (await node()).keys.rename(args.name, args.newName, { force: options.force ?? false })
      return { Was: args.name, Now: args.newName, Id: describe(key).Id, Overwrite: key.overwritten }
    },
    text: ({ Id, Now, Overwrite }) => `Key ${Id} renamed to ${Now}${Overwrite ? ' with overwriting' : ''}\n`,
  }),

  'key rm': command({
    summary: 'Remove keys',
    args: { name: { help: 'Their names', variadic: true, stdin: true } },
    options: { ...LONG, ...BASE },
    async run({ args, options, node }) {
      const describe = describer(options)
      return { Keys: (await (await node()).keys.remove(args.name)).map(describe) }
    },
    text: listText,
  }),

  'key import': command({
    summary: 'Import a key',
    description:
      'The format is recognised by itself: a libp2p protobuf, a PEM file, or a Kubo config, whose identity is taken.\n' +
      'The passphrase of an encrypted PEM file is read from HASHLOOM_KEY_PASSPHRASE.',
    args: { name: { help: 'A name for it' } },
    files: { name: 'key', help: 'The key file' },
    options: {
      ...BASE,
      ...FORMAT,
      'allow-any-key-type': {
        type: 'boolean',
        default: false,
        help: 'Allow an ECDSA key; a secp256k1 key needs no flag',
      },
      passphrase: { type: 'string', help: 'In place of HASHLOOM_KEY_PASSPHRASE, for RPC' },
    },
    async run({ args, options, node, file }) {
      checkFormat(options.format)
      const data = await readBytes(file(), MAX_KEY_FILE, 'a key file')
      const key = await importKey(data, { passphrase: options.passphrase })
      if (key.publicKey.curve && !options['allow-any-key-type']) {
        const message = 'key type *crypto.ECDSAPrivateKey is not allowed to be imported without --allow-any-key-type'
        throw new HashloomError('ERR_INVALID', message)
      }
      return describer(options)(await (await node()).keys.import(args.name, key.toProtobuf()))
    },
    text: ({ Id }) => `${Id}\n`,
    async cli({ options, run, show }) {
      const passphrase = options.passphrase ?? filePassphrase()
      for await (const key of run(passphrase === undefined ? {} : { passphrase })) await show(key)
    },
  }),

  'key export': command({
    summary: 'Write a private key to a file',
    description: `With --format=${ENCRYPTED}, the passphrase is read from HASHLOOM_KEY_PASSPHRASE.`,
    args: { name: { help: "The key's name, or self" } },
    options: {
      output: { type: 'string', alias: 'o', help: 'The file, by default <name>.key or <name>.pem' },
      ...FORMAT,
    },
    cliOnly: true,
    async run({ args, options: { format, output }, node }) {
      checkFormat(format)
      const passphrase = format === ENCRYPTED ? requiredFilePassphrase() : undefined
      const pem = format !== PROTOBUF
      const data = await (await node()).keys.export(args.name, { format: pem ? 'pem' : 'protobuf', passphrase })
      // A name may hold slashes, and may have been chosen over RPC.
      await writeKeyFile(output ?? `${args.name.split(/[/\\]/).findLast(Boolean)}.${pem ? 'pem' : 'key'}`, data)
    },
  }),

  'key rotate': command({
    summary: "Replace the node's own key, and so its peer id",
    description: 'A running daemon keeps the former peer id until it is started again.',
    options: {
      oldkey: { type: 'string', alias: 'o', help: 'The name under which to keep the former key' },
      ...KIND,
      from: { type: 'string', help: 'Take the new key from this key file or Kubo config' },
    },
    cliOnly: true,
    async run({ options: { oldkey, type, size, from }, node }) {
      if (!oldkey) throw new HashloomError('ERR_INVALID', 'give --oldkey, the name under which to keep the former key')
      const source =
        from === undefined
          ? { type: type.toLowerCase() as KeyType, size }
          : { key: await readKeyFile(from), passphrase: filePassphrase() }
      const key = await (await node()).keys.rotate(oldkey, source)
      return { Id: key.id, Type: key.type }
    },
    text({ Id, Type }, { options }) {
      const kind = Type === 'rsa' ? `${options.size ?? 2048}-bit RSA` : Type.toUpperCase()
      return `${options.from === undefined ? `generating ${kind} keypair...done\n` : ''}peer identity: ${Id}\n`
    },
  }),

  'key sign': command({
    summary: 'Sign data, to prove that you hold a key',
    files: { name: 'data', help: 'The data' },
    options: { key: { type: 'string', alias: 'k', help: "The key's name, by default self" }, ...BASE },
    async run({ options, node, file }) {
      const { keys } = await node()
      const name = options.key || 'self'
      const Key = describer(options)(await keys.info(name))
      const signature = await keys.sign(name, await readBytes(file(), MAX_SIGNED, 'the data to sign'))
      return { Key, Signature: bases.base64url.encode(signature) }
    },
    text: (value) => `${JSON.stringify(value)}\n`,
  }),

  'key verify': command({
    summary: 'Check a signature made by key sign',
    files: { name: 'data', help: 'The data' },
    options: {
      key: { type: 'string', alias: 'k', help: "A key's name, by default self, or any peer id or IPNS name" },
      signature: { type: 'string', alias: 's', help: 'The signature' },
      ...BASE,
    },
    async run({ options, node, file }) {
      const { keys } = await node()
      const name = options.key || 'self'
      const signature = decodeSignature(options.signature)
      const SignatureValid = await keys.verify(name, await readBytes(file(), MAX_SIGNED, 'the data'), signature)
      const named = (await keys.list()).find((key) => key.name === name)
      return { Key: describer(options)(named ?? { name: '', id: name }), SignatureValid }
    },
    text: (value) => `${JSON.stringify(value)}\n`,
  }),

  'key passphrase': command({
    summary: 'Encrypt all private keys, or change or remove their passphrase',
    description:
      'The present passphrase is read from HASHLOOM_PASSPHRASE, and the new one from HASHLOOM_KEY_PASSPHRASE.\n' +
      'From then on, every command that signs needs the new one in HASHLOOM_PASSPHRASE.',
    options: { remove: { type: 'boolean', help: 'Store the keys unencrypted' } },
    cliOnly: true,
    async run({ options, node }) {
      const passphrase = options.remove ? undefined : requiredFilePassphrase()
      await (await node()).keys.setPassphrase(passphrase)
    },
  }),
}
