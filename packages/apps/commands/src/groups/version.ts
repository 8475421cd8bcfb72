import { readFile } from 'node:fs/promises'
import { hasCode } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'
import { VERSION } from '../version.ts'

const GO_ARCHITECTURES: Readonly<Record<string, string>> = { x64: 'amd64', ia32: '386' }

export const commands: Group = {
  version: command({
    summary: 'Show the version',
    options: {
      number: { type: 'boolean', alias: 'n', help: 'Only the number' },
      commit: { type: 'boolean', help: 'With the commit, if the build names one' },
      repo: { type: 'boolean', help: "The version of the repository's format" },
      all: { type: 'boolean', help: 'With the format, the system and the runtime' },
    },
    async run({ directory, options, node }) {
      if (options.repo || options.all) await node()
      return {
        Version: VERSION,
        Commit: '',
        Repo: directory === undefined ? '' : await formatOf(directory),
        System: `${GO_ARCHITECTURES[process.arch] ?? process.arch}/${process.platform}`,
        // Kubo's name for the runtime.
        Golang: `node${process.versions.node}`,
      }
    },
    text({ Version, Repo, System, Golang }, { options }) {
      const runtime = `Node version: ${Golang.replace(/^node/, '')}`
      if (options.all)
        return `Hashloom version: ${Version}\nRepo version: ${Repo}\nSystem version: ${System}\n${runtime}\n`
      return `${options.repo ? Repo : options.number ? Version : `hashloom version ${Version}`}\n`
    },
  }),

  'version deps': command({
    summary: 'Show the versions of the runtime and its libraries',
    async *run() {
      for (const [Path, Version] of Object.entries({ hashloom: VERSION, ...process.versions })) {
        yield { Path, Version, ReplacedBy: '', Sum: '' }
      }
    },
    text: ({ Path, Version }) => `${Path}@${Version}\n`,
  }),
}

/** Empty if the repository has not been made yet. Asking for the version does not make it. */
async function formatOf(directory: string): Promise<string> {
  try {
    return (await readFile(`${directory}/format`, 'utf8')).replace(/\D/g, '')
  } catch (error) {
    if (hasCode(error, 'ENOENT') || hasCode(error, 'ENOTDIR')) return ''
    throw error
  }
}
