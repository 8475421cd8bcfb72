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

/** A new keystore has no `self` to replace, but `rotate` is the one way to choose it. */
const DISCARDED = 'discarded-by-init'

export const commands: Group = {
  init: command({
    summary: 'Create a repository',
    description: `Any command creates one when it needs it. This one lets you choose its key and its configuration.
Given a Kubo config, it takes the key from it, so that the peer id stays the same.`,
    files: { name: 'default-config', help: 'A configuration to start from', optional: true },
    options: {
      algorithm: { type: 'string', alias: 'a', default: 'ed25519', help: 'The key: ed25519, secp256k1 or rsa' },
      bits: { type: 'integer', alias: 'b', help: 'The size of an RSA key' },
      'empty-repo': { type: 'boolean', alias: 'e', default: true, help: '', refused: 'there are no files to add' },
      profile: {
        type: 'strings',
        alias: 'p',
        delimiter: ',',
        help: "Profiles to apply; see 'hashloom config profile'",
      },
    },
    cliOnly: true,
    async run({ options, files, config, directory, node }) {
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
      return { Directory: directory, PeerID: id, Type: type, Generated: !given }
    },
    text({ Directory, PeerID, Type, Generated }, { options }) {
      const kind = Type === 'rsa' ? `${options.bits ?? 2048}-bit RSA` : Type.toUpperCase()
      const first = Generated ? `generating ${kind} keypair...done\n` : ''
      return `${first}peer identity: ${PeerID}\ninitializing Hashloom node at ${Directory}\n`
    },
  }),
}
