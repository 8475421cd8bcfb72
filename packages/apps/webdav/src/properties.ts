import { STATUS_CODES } from 'node:http'
import { pipeline } from 'node:stream/promises'
import type { Item } from '@hashloom/vfs'
import { below, type Call, depthOf, etagOf, existing, send } from './call.ts'
import { mediaType } from './content.ts'
import { describeLock, SUPPORTED_LOCKS } from './locking.ts'
import { Refusal } from './status.ts'
import { childOf, DAV, type Element, elementsOf, type Name, PROLOG, readXml, serialise, XML_TYPE } from './xml.ts'

const MULTISTATUS = '<D:multistatus xmlns:D="DAV:">'

/** The properties that the server works out, and no client can set. Undefined where an item has none. */
const LIVE: Readonly<Record<string, (item: Item, path: string, call: Call) => string | undefined>> = {
  resourcetype: ({ type }) => (type === 'directory' ? '<D:collection/>' : ''),
  getcontentlength: ({ leaf }) => leaf && String(leaf.size),
  getcontenttype: (item) => item.leaf && mediaType(item),
  getetag: etagOf,
  getlastmodified: ({ mtime }) => new Date(mtime!).toUTCString(),
  supportedlock: () => SUPPORTED_LOCKS,
  lockdiscovery: (_, path, call) =>
    call.locks
      .covering(path)
      .map((lock) => describeLock(call, lock))
      .join(''),
}

const keyOf = ({ namespace, name }: Name): string => `${name} ${namespace}`
const isLive = ({ namespace, name }: Name): boolean => namespace === DAV && Object.hasOwn(LIVE, name)
const empty = ({ namespace, name }: Name): string => serialise({ namespace, name })

function responseOf(href: string, groups: Readonly<Record<number, readonly string[]>>): string {
  const filled = Object.entries(groups).filter(([, properties]) => properties.length > 0)
  const parts = (filled.length > 0 ? filled : [['200', []] as const]).map(
    ([status, properties]) =>
      `<D:propstat><D:prop>${properties.join('')}</D:prop>` +
      `<D:status>HTTP/1.1 ${status} ${STATUS_CODES[status]}</D:status></D:propstat>`,
  )
  return `<D:response><D:href>${href}</D:href>${parts.join('')}</D:response>\n`
}

async function describe(call: Call, path: string, item: Item, body: Element | undefined): Promise<string> {
  const all = await call.properties.get(path)
  for (const [name, compute] of Object.entries(LIVE)) {
    const value = compute(item, path, call)
    if (value !== undefined) all.set(keyOf({ namespace: DAV, name }), `<D:${name}>${value}</D:${name}>`)
  }
  const href = call.hrefOf(path, item.type === 'directory')
  if (childOf(body, 'propname')) {
    const named = (key: string): Name => ({ name: key.split(' ')[0]!, namespace: key.slice(key.indexOf(' ') + 1) })
    return responseOf(href, { 200: [...all.keys()].map(named).map(empty) })
  }
  if (!childOf(body, 'prop')) return responseOf(href, { 200: [...all.values()] })
  const wanted = elementsOf(childOf(body, 'prop'))
  return responseOf(href, {
    200: wanted.flatMap((each) => all.get(keyOf(each)) ?? []),
    404: wanted.filter((each) => !all.has(keyOf(each))).map(empty),
  })
}

export async function propfind(call: Call): Promise<void> {
  const { vfs, path, response, signal } = call
  const body = await readXml(call.request, 'propfind')
  if (body && !['prop', 'allprop', 'propname'].some((name) => childOf(body, name))) {
    throw new Refusal(400, 'a propfind holds prop, allprop or propname')
  }
  const item = existing(call)
  const depth = item.type === 'directory' ? depthOf(call, '0', '1', 'infinity') : '0'
  if (depth === 'infinity') throw new Refusal(403, 'give Depth: 0 or 1', 'propfind-finite-depth')
  response.writeHead(207, { 'Content-Type': XML_TYPE })
  // A failure cuts the answer off, so that no client takes a part of a directory for all of it.
  await pipeline(async function* () {
    yield PROLOG + MULTISTATUS + (await describe(call, path, item, body))
    for await (const child of depth === '1' ? vfs.list(path, { signal }) : []) {
      if (child.type !== 'symlink') yield await describe(call, below(path, child.name), child, body)
    }
    yield '</D:multistatus>\n'
  }, response)
}

export async function proppatch(call: Call): Promise<void> {
  const { path } = call
  const body = await readXml(call.request, 'propertyupdate')
  const item = existing(call)
  await call.vfs.checkWritable(path)
  call.locks.check(path, call.tokens)
  const steps = elementsOf(body)
    .filter(({ namespace, name }) => namespace === DAV && (name === 'set' || name === 'remove'))
    .flatMap((step) => elementsOf(childOf(step, 'prop')).map((property) => ({ property, set: step.name === 'set' })))
  if (steps.length === 0) throw new Refusal(400, 'a propertyupdate sets or removes a property')

  const names = steps.map(({ property }) => property)
  const refused = names.filter(isLive).map(empty)
  const others = names.filter((name) => !isLive(name)).map(empty)
  if (refused.length === 0) {
    await call.properties.update(path, (properties) => {
      for (const { property, set } of steps) {
        if (set) properties.set(keyOf(property), serialise(property))
        else properties.delete(keyOf(property))
      }
    })
  }
  const groups = { [refused.length === 0 ? 200 : 424]: others, 403: refused }
  send(call, 207, `${MULTISTATUS}${responseOf(call.hrefOf(path, item.type === 'directory'), groups)}</D:multistatus>`)
}
