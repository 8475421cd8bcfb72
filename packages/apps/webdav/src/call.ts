import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Item, Vfs } from '@hashloom/vfs'
import type { Locks } from './locks.ts'
import type { PropertyStore } from './property-store.ts'
import { Refusal } from './status.ts'
import { PROLOG, XML_TYPE } from './xml.ts'

/** One request, with what its method needs. */
export interface Call {
  readonly request: IncomingMessage
  readonly response: ServerResponse
  readonly vfs: Vfs
  readonly locks: Locks
  readonly properties: PropertyStore
  readonly path: string
  /** What was at `path` when the request came. */
  readonly item: Item | undefined
  /** The lock tokens that the `If` header names. */
  readonly tokens: ReadonlySet<string>
  /** Aborted when the client goes away. */
  readonly signal: AbortSignal
  /** The path that a URL in a header stands for. Throws unless the caller may use it. */
  pathOf(url: string): string
  hrefOf(path: string, isDirectory?: boolean): string
}

export const parentOf = (path: string): string => path.slice(0, path.lastIndexOf('/')) || '/'
export const below = (path: string, name: string): string => (path === '/' ? `/${name}` : `${path}/${name}`)
export const isWithin = (path: string, top: string): boolean => path === top || path.startsWith(below(top, ''))

/** A CID names exactly one content, so it is a strong tag. */
export const etagOf = (item: Item | undefined): string | undefined => item?.leaf && `"${item.leaf.cid}"`

export function header({ request }: Pick<Call, 'request'>, name: string): string | undefined {
  return request.headers[name] as string | undefined
}

export function existing({ item, path }: Call): Item {
  if (item === undefined) throw new Refusal(404, `there is no ${JSON.stringify(path)}`)
  return item
}

export function depthOf(call: Call, ...allowed: string[]): string {
  const depth = header(call, 'depth')?.toLowerCase() ?? 'infinity'
  if (!allowed.includes(depth)) throw new Refusal(400, `Depth is ${allowed.join(' or ')} for ${call.request.method}`)
  return depth
}

/** Throws unless something may be made at `path`. */
export async function checkPlace({ vfs, locks, tokens }: Call, path: string): Promise<void> {
  await vfs.checkWritable(path)
  if ((await vfs.stat(parentOf(path)))?.type !== 'directory') {
    throw new Refusal(409, `there is no directory ${JSON.stringify(parentOf(path))}`)
  }
  locks.checkName(path, tokens)
}

export function send({ response }: Pick<Call, 'response'>, status: number, xml?: string): void {
  response.statusCode = status
  if (xml !== undefined) response.setHeader('Content-Type', XML_TYPE)
  response.end(xml === undefined ? undefined : PROLOG + xml)
}
