import type { IdentityKeys, IdentitySummary } from '@hashloom/identity/store'
import { HashloomError } from '@hashloom/interface'
import { decodeText } from '@hashloom/text'
import { command, type Group, heading } from '../definition.ts'
import { readBytes } from '../input.ts'
import { table } from '../text.ts'
import { filePassphrase, MAX_KEY_FILE, writeKeyFile } from './key-files.ts'

const ENCRYPTION = 'If HASHLOOM_KEY_PASSPHRASE is set, the file is encrypted with it.'
const OUTPUT = { file: { help: 'The file to write' } } as const

interface IdentityOutput {
  readonly Id: string
  readonly Type: string
  readonly PublicKey: string
  readonly Hash: string
}

function describe({ id, type, publicKey, hash }: IdentitySummary): IdentityOutput {
  return { Id: id, Type: type, PublicKey: publicKey, Hash: hash }
}

const idText = ({ Id }: IdentityOutput): string => `${Id}\n`

async function orbitDbKeys(directory: string, name: string | undefined): Promise<IdentityKeys> {
  const { readOrbitDbKeystore } = await import('@hashloom/identity/orbitdb')
  const all = await readOrbitDbKeystore(directory)
  const [found, ...more] = all.filter((identity) => name === undefined || [identity.name, identity.id].includes(name))
  if (found && more.length === 0) return found
  const names = all.map((identity) => `${JSON.stringify(identity.name)} (${identity.id})`).join(', ')
  throw new HashloomError('ERR_NOT_FOUND', `name one of the identities in ${directory}: ${names || 'it has none'}`)
}

/** Not Kubo's, and they handle private keys, so none is served by RPC. */
export const commands: Group = {
  'key identity': heading('Manage the identity that signs database entries'),

  'key identity show': command({
    summary: 'Print the id that goes in a write list',
    cliOnly: true,
    run: async ({ node }) => describe((await node()).identity),
    text: idText,
  }),

  'key identity card': command({
    summary: "Print the card by which an admin admits this device, with 'db admit'",
    description: 'It holds no secret.',
    options: { name: { type: 'string', help: 'What the members are to call you' } },
    cliOnly: true,
    run: async ({ options, node }) => ({ Card: await (await node()).identity.card({ name: options.name }) }),
    text: ({ Card }) => `${Card}\n`,
  }),

  'key identity export': command({
    summary: 'Write a backup of the identity, with its private keys',
    description: ENCRYPTION,
    args: OUTPUT,
    cliOnly: true,
    async run({ args, node }) {
      await writeKeyFile(args.file, await (await node()).identity.export({ passphrase: filePassphrase() }))
    },
  }),

  'key identity link': command({
    summary: 'Write a file that lets another device write under this id',
    description: `It holds a new signing key, and not the root key. ${ENCRYPTION}`,
    args: OUTPUT,
    cliOnly: true,
    async run({ args, node }) {
      await writeKeyFile(args.file, await (await node()).identity.link({ passphrase: filePassphrase() }))
    },
  }),

  'key identity import': command({
    summary: 'Switch to an exported or linked identity',
    description: 'The present identity is kept, and `key identity restore` brings it back.',
    files: { name: 'file', help: 'What export or link wrote' },
    cliOnly: true,
    async run({ node, file }) {
      const text = decodeText(await readBytes(file(), MAX_KEY_FILE, 'an identity file'), 'the identity file').trim()
      const { identity } = await node()
      await identity.import(text, { passphrase: filePassphrase() })
      return describe(identity)
    },
    text: idText,
  }),

  'key identity import-orbitdb': command({
    summary: 'Switch to an identity from an OrbitDB keystore',
    args: {
      directory: { help: "OrbitDB's directory, or its keystore folder" },
      name: { help: 'The name or id of the identity, if there are several', optional: true },
    },
    cliOnly: true,
    async run({ args, node }) {
      const { identity } = await node()
      await identity.import(await orbitDbKeys(args.directory, args.name))
      return describe(identity)
    },
    text: idText,
  }),

  'key identity former': command({
    summary: 'List the identities that were replaced, by hash and id',
    cliOnly: true,
    run: async ({ node }) => ({ Identities: (await (await node()).identity.former()).map(describe) }),
    text: ({ Identities }) => table(Identities.map(({ Hash, Id }) => [Hash, Id])),
  }),

  'key identity restore': command({
    summary: 'Switch back to a former identity',
    args: { hash: { help: 'Its hash' } },
    cliOnly: true,
    async run({ args, node }) {
      const { identity } = await node()
      await identity.restore(args.hash)
      return describe(identity)
    },
    text: idText,
  }),
}
