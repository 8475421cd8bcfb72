import { type Call, checkPlace, depthOf, header, send } from './call.ts'
import type { Lock } from './locks.ts'
import { Refusal } from './status.ts'
import { childOf, readXml, serialise } from './xml.ts'

/** A client that has crashed keeps others out for no longer. */
const MAX_SECONDS = 3600
const MAX_OWNER = 4096

const kind = (scope: string): string => `<D:lockscope><D:${scope}/></D:lockscope><D:locktype><D:write/></D:locktype>`

export const SUPPORTED_LOCKS: string = ['exclusive', 'shared']
  .map((scope) => `<D:lockentry>${kind(scope)}</D:lockentry>`)
  .join('')

export function describeLock({ hrefOf }: Call, { shared, deep, owner, expires, token, path }: Lock): string {
  return (
    `<D:activelock>${kind(shared ? 'shared' : 'exclusive')}<D:depth>${deep ? 'infinity' : 0}</D:depth>${owner}` +
    `<D:timeout>Second-${Math.ceil((expires - Date.now()) / 1000)}</D:timeout>` +
    `<D:locktoken><D:href>${token}</D:href></D:locktoken><D:lockroot><D:href>${hrefOf(path)}</D:href></D:lockroot>` +
    '</D:activelock>'
  )
}

function answer(call: Call, status: number, granted: Lock): void {
  const discovery = `<D:lockdiscovery>${describeLock(call, granted)}</D:lockdiscovery>`
  send(call, status, `<D:prop xmlns:D="DAV:">${discovery}</D:prop>`)
}

export async function lock(call: Call): Promise<void> {
  const { vfs, locks, path, item, tokens } = call
  const body = await readXml(call.request, 'lockinfo')
  const asked = Number(/^Second-(\d+)/i.exec(header(call, 'timeout') ?? '')?.[1] ?? MAX_SECONDS)
  const expires = Date.now() + Math.min(Math.max(asked, 1), MAX_SECONDS) * 1000
  if (body === undefined) {
    const held = locks.covering(path).find(({ token }) => tokens.has(token))
    if (held === undefined) throw new Refusal(412, 'to refresh a lock, name its token in If')
    held.expires = expires
    return answer(call, 200, held)
  }

  const scope = childOf(body, 'lockscope')
  const shared = childOf(scope, 'shared') !== undefined
  if (!(shared || childOf(scope, 'exclusive')) || !childOf(childOf(body, 'locktype'), 'write')) {
    throw new Refusal(400, 'a lock is a write lock, and shared or exclusive')
  }
  const given = childOf(body, 'owner')
  const owner = given ? serialise(given) : ''
  if (owner.length > MAX_OWNER) throw new Refusal(413, `the owner of a lock has at most ${MAX_OWNER} characters`)
  const deep = depthOf(call, '0', 'infinity') !== '0'
  if (item === undefined) await checkPlace(call, path)
  else if (path !== '/mfs' && !/^\/drives\/[^/]+$/.test(path)) await vfs.checkWritable(path)

  const granted = locks.add({ path, deep, shared, owner, expires })
  try {
    if (item === undefined) {
      await call.properties.clear(path)
      await vfs.write(path, () => '', { replaces: undefined })
    }
  } catch (error) {
    locks.remove(granted)
    throw error
  }
  call.response.setHeader('Lock-Token', `<${granted.token}>`)
  answer(call, item ? 200 : 201, granted)
}

export function unlock(call: Call): void {
  const token = /^<(.+)>$/.exec(header(call, 'lock-token') ?? '')?.[1]
  if (token === undefined) throw new Refusal(400, 'UNLOCK needs a Lock-Token')
  const held = call.locks.covering(call.path).find((each) => each.token === token)
  if (held === undefined) throw new Refusal(409, 'there is no such lock here', 'lock-token-matches-request-uri')
  call.locks.remove(held)
  send(call, 204)
}
