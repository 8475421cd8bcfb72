import { type InputEntry, readBytes } from '@hashloom/commands/internal'
import { decodeName } from '@hashloom/filenames'
import { HashloomError } from '@hashloom/interface'
import { parseHeader } from './header.ts'
import { fromGoMode } from './mode.ts'
import { malformed, type Part, readParts } from './parts.ts'

const MAX_TARGET = 64 * 1024

/** The boundary, or undefined if the body is not a form of files. */
export function boundaryOf(contentType: string | undefined): string | undefined {
  if (!/^\s*multipart\/form-data/i.test(contentType ?? '')) return undefined
  const boundary = parseHeader(contentType!).parameters.get('boundary')
  if (!boundary) throw malformed('the Content-Type names no boundary')
  if (boundary.length > 256) throw malformed('the boundary is over 256 characters long')
  return boundary
}

/** Files, directories and symlinks as Kubo's clients send them. */
export async function* decodeEntries(source: AsyncIterable<Uint8Array>, boundary: string): AsyncIterable<InputEntry> {
  for await (const part of readParts(source, boundary)) yield await entryOf(part)
}

async function entryOf({ headers, body }: Part): Promise<InputEntry> {
  const encoding = headers.get('content-transfer-encoding')?.trim() ?? 'binary'
  if (!/^(binary|[78]bit)$/i.test(encoding)) throw malformed(`the transfer encoding ${encoding} is not supported`)
  const disposition = headers.get('content-disposition')
  if (disposition === undefined) throw malformed('a part has no Content-Disposition')
  const { parameters } = parseHeader(disposition)
  const path = pathOf(parameters)
  const common = { path, ...metadataOf(parameters.get('name') ?? '', path) }

  switch (parseHeader(headers.get('content-type') ?? '').value) {
    case 'application/x-directory':
    case 'multipart/form-data':
      return common
    case 'application/symlink': {
      const what = `the target of the symlink ${JSON.stringify(path)}`
      return { ...common, target: decodeName(await readBytes(body, MAX_TARGET, what)) }
    }
    default:
      return { ...common, content: body, ...sourceOf(headers) }
  }
}

/** A name is escaped as in a query. As in Kubo, one that cannot have been, such as "100%", is taken as it is. */
function unescapeName(sent: string): string {
  const bytes = /%(?![\da-f]{2})/i.test(sent)
    ? sent
    : sent.replaceAll('+', ' ').replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
  return decodeName(Buffer.from(bytes, 'latin1'))
}

/** Older clients send it as it is, under the shorter name. */
function sourceOf(headers: Part['headers']): Pick<InputEntry, 'source'> {
  const escaped = headers.get('abspath-encoded')?.trim()
  const plain = headers.get('abspath')?.trim()
  if (escaped) return { source: unescapeName(escaped) }
  return plain ? { source: decodeName(Buffer.from(plain, 'latin1')) } : {}
}

function pathOf(parameters: ReadonlyMap<string, string>): string {
  const extended = /^utf-8'[^']*'(.*)$/is.exec(parameters.get('filename*') ?? '')?.[1]
  const sent = extended?.replaceAll('+', '%2B') ?? parameters.get('filename') ?? ''
  const path = unescapeName(sent)
  const names = path.split('/').filter((name) => name !== '' && name !== '.')
  if (names.includes('..') || path.includes('\0')) {
    throw new HashloomError('ERR_INVALID', `the file name ${JSON.stringify(path.slice(0, 200))} holds ".." or NUL`)
  }
  return names.join('/')
}

/** They travel in the field's name, as in `file?mode=0644&mtime=1700000000`. */
function metadataOf(field: string, path: string): Pick<InputEntry, 'mode' | 'mtime'> {
  const start = field.indexOf('?')
  if (start === -1) return {}
  const query = new URLSearchParams(field.slice(start))
  const read = (name: string, form: RegExp, radix: number): number | undefined => {
    const text = query.get(name)
    if (text === null) return undefined
    if (form.test(text)) return Number.parseInt(text, radix)
    throw malformed(`${JSON.stringify(text.slice(0, 40))} is not a valid ${name} for ${JSON.stringify(path)}`)
  }
  const mode = read('mode', /^[0-7]{1,12}$/, 8)
  const secs = read('mtime', /^-?\d{1,15}$/, 10)
  const nsecs = read('mtime-nsecs', /^\d{1,9}$/, 10)
  return {
    mode: mode === undefined ? undefined : fromGoMode(mode),
    mtime: secs === undefined ? undefined : { secs, nsecs },
  }
}
