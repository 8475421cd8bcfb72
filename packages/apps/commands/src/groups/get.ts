import { rename, rm, writeFile } from 'node:fs/promises'
import { pipeline, Readable } from 'node:stream'
import { createGzip } from 'node:zlib'
import { parseContentPath } from '@hashloom/dag/paths'
import { saveTar, saveTree } from '@hashloom/exporter/node'
import { checkName } from '@hashloom/filenames'
import { diskPath } from '@hashloom/filenames/node'
import { HashloomError, messageOf } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'

/** The last name of a path, or else its root. It is never `..` and never holds a slash. */
function lastName(text: string): string {
  const path = parseContentPath(text)
  // A CID keeps the base that it was typed in.
  const typed = /^(?:\/ip(?:fs|ld)\/)?([\w-]+)\/*$/.exec(text)?.[1]
  const name = path.segments.at(-1) ?? (path.namespace === 'ipns' ? path.name : (typed ?? `${path.cid}`))
  checkName(name)
  return name
}

function gzipLevel(compress: boolean | undefined, level: number | undefined): number | undefined {
  if (!compress) return undefined
  if (level !== undefined && (level < 1 || level > 9)) {
    throw new HashloomError('ERR_INVALID', 'compression level must be between 1 and 9')
  }
  return level ?? 6
}

function gzipped(source: AsyncIterable<Uint8Array>, level: number): AsyncIterable<Uint8Array> {
  // A failure of the source destroys the gzip stream with it, so its reader is told.
  return pipeline(Readable.from(source, { objectMode: false }), createGzip({ level, chunkSize: 64 * 1024 }), () => {})
}

/** The file gets its name only once it is whole. */
async function saveArchive(source: AsyncIterable<Uint8Array>, path: string): Promise<void> {
  const temporary = diskPath(`${path}.${process.pid}.part`)
  try {
    await writeFile(temporary, source, { flag: 'wx' })
    await rename(temporary, diskPath(path))
  } catch (cause) {
    await rm(temporary, { force: true })
    if (cause instanceof HashloomError) throw cause
    throw new HashloomError('ERR_IO', `cannot write ${JSON.stringify(path)}: ${messageOf(cause)}`, { cause })
  }
}

export const commands: Group = {
  get: command({
    summary: 'Write a file or a tree to disk',
    description: `The result is named after the last part of the path, unless --output names it. Files that are there are
replaced. Nothing is written outside the output, whatever names or symlinks the tree holds.

  hashloom get <cid> -o photos
  hashloom get <cid> -o photos --archive --compress`,
    args: { 'ipfs-path': { help: 'The file or directory', stdin: true, anyBytes: true } },
    options: {
      output: { type: 'string', alias: 'o', help: 'Where to write it', anyBytes: true },
      archive: { type: 'boolean', alias: 'a', help: 'Write a tar archive' },
      compress: { type: 'boolean', alias: 'C', help: 'Compress the file or archive with gzip' },
      'compression-level': { type: 'integer', alias: 'l', help: 'From 1 to 9' },
      progress: { type: 'boolean', alias: 'p', default: true, help: 'Show a bar on a terminal' },
    },
    network: 'optional',
    async *run({ args: { 'ipfs-path': path }, options, node: openNode, describe, signal }) {
      const level = gzipLevel(options.compress, options['compression-level'])
      const node = await openNode()
      const { cid, type, size, tsize } = await node.stat(path, { signal })
      const bare = level !== undefined && !options.archive
      if (bare && type !== 'file') {
        throw new HashloomError('ERR_NOT_FILE', `file is not regular: ${JSON.stringify(path)}; add --archive`)
      }
      describe({ length: type === 'file' ? size : tsize, type: level ? 'application/gzip' : 'application/x-tar' })
      const bytes = bare ? node.cat(cid, { signal }) : node.tar(cid, { name: lastName(path), signal })
      yield* level === undefined ? bytes : gzipped(bytes, level)
    },
    async cli({ args: { 'ipfs-path': path }, options, terminal, remote, output, node: openNode, run, signal }) {
      let target = options.output || lastName(path)
      const progress = options.progress ? terminal.progress() : undefined
      const announce = (what: string): Promise<void> =>
        terminal.write(terminal.json ? `${JSON.stringify({ Path: target })}\n` : `Saving ${what} to ${target}\n`)

      if (!remote && !options.archive && !options.compress) {
        const node = await openNode()
        const { cid, type, size, tsize } = await node.stat(path, { signal })
        await announce('file(s)')
        const session = node.blocks.session(cid, { cache: true })
        const onProgress = ({ bytes }: { bytes: number }): void =>
          progress?.update(bytes, type === 'file' ? size : tsize)
        await saveTree(session, cid, target, { name: lastName(path), onProgress, signal }).finally(() =>
          session.close(),
        )
        return
      }

      const packed = options.archive || options.compress
      if (options.archive && !/\.tar(\.gz)?$/.test(target)) target += '.tar'
      if (options.compress && !target.endsWith('.gz')) target += '.gz'
      async function* received(): AsyncGenerator<Uint8Array> {
        let done = 0
        for await (const bytes of run()) {
          if (done === 0) await announce(packed ? 'archive' : 'file(s)')
          done += bytes.length
          progress?.update(done, options.compress ? undefined : Math.max(done, output.length ?? 0))
          yield bytes
        }
      }
      await (packed ? saveArchive(received(), target) : saveTar(received(), target, { signal }))
    },
  }),
}
