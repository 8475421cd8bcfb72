import { existsSync } from 'node:fs'
import { HashloomError } from '@hashloom/interface'
import type { KeyType } from '@hashloom/keys'
import { checkConfig } from '../config/check.ts'
import { overDefaults, setValueAt, valueAt } from '../config/config.ts'
import { defaultConfig } from '../config/defaults.ts'
import { applyProfile } from '../config/profiles.ts'
import { command, type Group } from '../definition.ts'
import { contentOf } from '../input.ts'
import { readConfigFile } from './config.ts'

interface Made {
  Directory: string | undefined
  PeerID: string
  Type: KeyType
  Generated: boolean
  Readme?: string
}

/** A new keystore has no `self` to replace, but `rotate` is the one way to choose it. */
const DISCARDED = 'discarded-by-init'

const README = `This is a file in your Hashloom repository. Its folder is pinned, so collection keeps it.

  hashloom add <file>    stores a file and prints its CID
  hashloom cat <cid>     prints it again
  hashloom tour          shows the rest, step by step
  hashloom --help        lists the commands
`

export const commands: Group = {
  init: command({
    summary: 'Create a repository',
    description: `Any command creates one when it needs it. This one lets you choose its key and its configuration.
Given a Kubo config, it takes the key from it, so that the peer id stays the same.`,
    files: { name: 'default-config', help: 'A configuration to start from', optional: true },
    options: {
      algorithm: { type: 'string', alias: 'a', default: 'ed25519', help: 'The key: ed25519, secp256k1 or rsa' },
      bits: { type: 'integer', alias: 'b', help: 'The size of an RSA key' },
      'empty-repo': { type: 'boolean', alias: 'e', default: true, help: 'With false, add and pin a short readme' },
      profile: {
        type: 'strings',
        alias: 'p',
        delimiter: ',',
        help: "Profiles to apply; see 'hashloom config profile'",
      },
    },
    cliOnly: true,
    async run({ options, files, config, directory, node }): Promise<Made> {
      if (existsSync(`${directory}/format`) || existsSync(config.path!)) {
        throw new HashloomError('ERR_EXISTS', `there is a repository at ${directory} already`)
      }
      let tree = defaultConfig()
      for await (const entry of files) tree = overDefaults(tree, await readConfigFile(contentOf(entry)))
      for (const name of options.profile ?? []) applyProfile(tree, name)

      // All that can be refused comes before anything is made.
      const { exportKey, generateKey, importKey } = await import('@hashloom/keys')
      const given = Boolean(valueAt(tree, 'Identity.PrivKey'))
      const key = given
        ? await importKey(JSON.stringify(tree))
        : await generateKey({ type: options.algorithm.toLowerCase() as KeyType, size: options.bits })
      setValueAt(tree, 'Identity', undefined)
      await checkConfig(tree)

      const { keys } = await node()
      const { id, type } = await keys.rotate(DISCARDED, { key: await exportKey(key) })
      await keys.remove(DISCARDED)
      await config.update(() => tree)
      const made = { Directory: directory, PeerID: id, Type: type, Generated: !given }
      if (options['empty-repo']) return made
      let Readme = ''
      const entries = [{ path: 'readme', content: new TextEncoder().encode(README) }]
      for await (const { cid } of (await node()).addAll(entries, { wrapWithDirectory: true }))
        Readme = `/ipfs/${cid}/readme`
      return { ...made, Readme }
    },
    text({ Directory, PeerID, Type, Generated, Readme }, { options }) {
      const kind = Type === 'rsa' ? `${options.bits ?? 2048}-bit RSA` : Type.toUpperCase()
      const first = Generated ? `generating ${kind} keypair...done\n` : ''
      const last = Readme ? `to get started, enter:\n\n\thashloom cat ${Readme}\n\n` : ''
      return `${first}peer identity: ${PeerID}\ninitializing Hashloom node at ${Directory}\n${last}`
    },
  }),
}
