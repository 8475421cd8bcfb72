import { encodeName } from '@hashloom/filenames'
import { HashloomError } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'

/** Below this, the bytes are there before a bar could be read. */
const PROGRESS_FROM = 8 * 1024 * 1024

export const commands: Group = {
  cat: command({
    summary: 'Print the content of files',
    description: `With several paths, --offset and --length count over all of them together.

  hashloom cat <cid>/docs/index.html
  hashloom cat --offset=1024 --length=16 ipfs://<cid>
  hashloom cat --identity=key.txt <cid>`,
    args: { 'ipfs-path': { help: 'The files', variadic: true, stdin: true, anyBytes: true } },
    options: {
      offset: { type: 'integer', alias: 'o', help: 'The first byte to print' },
      length: { type: 'integer', alias: 'l', help: 'The most bytes to print' },
      identity: { type: 'string', help: 'Decrypt an age file with the secret keys in this file' },
      progress: { type: 'boolean', alias: 'p', default: true, help: 'Show a bar on a terminal' },
    },
    network: 'optional',
    async *run({ args, options, node: openNode, describe, signal }) {
      let { offset = 0, length: left = Number.POSITIVE_INFINITY } = options
      if (offset < 0) throw new HashloomError('ERR_INVALID', 'cannot specify negative offset')
      if (left < 0) throw new HashloomError('ERR_INVALID', 'cannot specify negative length')
      if (options.identity !== undefined) {
        throw new HashloomError('ERR_INVALID', 'option "identity" works only on the command line')
      }
      const node = await openNode()
      const parts = []
      for (const path of args['ipfs-path']) {
        if (left === 0) break
        const entry = await node.stat(path, { signal })
        if (entry.type === 'directory' || entry.type === 'unknown') {
          const what = entry.type === 'directory' ? 'a directory' : 'not a UnixFS file'
          const which = args['ipfs-path'].length > 1 ? `: ${JSON.stringify(path)}` : ''
          throw new HashloomError('ERR_NOT_FILE', `this dag node is ${what}${which}`)
        }
        const length = Math.max(0, Math.min(left, entry.size - offset))
        if (length > 0) parts.push({ entry, offset, length })
        offset = Math.max(0, offset - entry.size)
        left -= length
      }
      describe({ length: parts.reduce((sum, part) => sum + part.length, 0), type: 'text/plain' })
      for (const { entry, offset, length } of parts) {
        // As in Kubo, the content of a symlink is its target.
        if (entry.type === 'symlink') yield encodeName(entry.target!).subarray(offset, offset + length)
        else yield* node.cat(entry.cid, { offset, length, signal })
      }
    },
    async cli({ args, options, terminal, output, remote, node, run, show, signal }) {
      if (options.identity !== undefined) {
        // It is decrypted here, so that neither the key nor the content passes through a daemon.
        const { catDecrypted } = await import('./cat-encrypted.ts')
        const read = (range: object) => run({ ...range, identity: undefined })
        for await (const bytes of catDecrypted(args['ipfs-path'], read, {
          ...options,
          identity: options.identity,
          signal,
        }))
          await show(bytes)
        return
      }
      let bar: ReturnType<typeof terminal.progress> | undefined
      let done = 0
      for await (const bytes of run()) {
        if (options.progress && !terminal.outputIsTerminal && (output.length ?? 0) >= PROGRESS_FROM) {
          bar ??= terminal.progress({ total: output.length })
        }
        await show(bytes)
        done += bytes.length
        bar?.update(done)
        if (!remote) (await node()).blocks.recycle?.(bytes)
      }
    },
  }),
}
