import { HashloomError } from '@hashloom/interface'
import { decodePieces, splitLines } from '@hashloom/text'
import { concat } from 'uint8arrays/concat'

/** A file if it has `content`, a symlink if it has `target`, else a directory. `node.addAll` takes these. */
export interface InputEntry {
  /** Starts with the argument's base name. For standard input it is `--stdin-name`, by default empty. */
  readonly path: string
  readonly content?: AsyncIterable<Uint8Array> | undefined
  readonly target?: string | undefined
  /** The absolute path or the URL that the sender says the content came from. It is given under `--nocopy`. */
  readonly source?: string | undefined
  /** Present if the sender gave them, so a command looks at `--preserve-mode` and `--preserve-mtime` itself. */
  readonly mode?: number | undefined
  readonly mtime?: { readonly secs: number; readonly nsecs?: number | undefined } | undefined
}

/** Room for the largest value of a database, as JSON. */
const MAX_LINE = 8 * 1024 * 1024

/** The content of an entry that has to be a file. */
export function contentOf(entry: InputEntry): AsyncIterable<Uint8Array> {
  if (entry.content !== undefined) return entry.content
  const kind = entry.target === undefined ? 'directory' : 'symlink'
  throw new HashloomError('ERR_INVALID', `expected a file, but ${JSON.stringify(entry.path)} is a ${kind}`)
}

/** All of `source`, or ERR_LIMIT as soon as it passes `limit` bytes. `what` names it in that error. */
export async function readBytes(source: AsyncIterable<Uint8Array>, limit: number, what: string): Promise<Uint8Array> {
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of source) {
    size += chunk.length
    if (size > limit) throw new HashloomError('ERR_LIMIT', `${what} is over the limit of ${limit} bytes`)
    chunks.push(chunk)
  }
  return concat(chunks)
}

/** The lines of `source`, without their LF or CRLF. Bytes that are not UTF-8 are refused. */
export function readLines(source: AsyncIterable<Uint8Array>, limit: number = MAX_LINE): AsyncIterable<string> {
  return splitLines(decodePieces(source, 'the input'), { maxLength: limit })
}
