// The methods that make, remove, copy and move names.
import { hasCode } from '@hashloom/interface'
import type { Item } from '@hashloom/vfs'
import { below, type Call, checkPlace, depthOf, existing, header, isWithin, send } from './call.ts'
import { Refusal } from './status.ts'

export async function mkcol(call: Call): Promise<void> {
  const { path } = call
  for await (const _ of call.request.iterator({ destroyOnReturn: false })) throw new Refusal(415, 'MKCOL takes no body')
  if (call.item !== undefined) throw new Refusal(405, `${JSON.stringify(path)} exists`)
  await checkPlace(call, path)
  await call.properties.clear(path)
  await call.vfs.mkdir(path)
  send(call, 201)
}

export async function remove(call: Call): Promise<void> {
  const { path } = call
  if (existing(call).type === 'directory') depthOf(call, 'infinity')
  call.locks.checkName(path, call.tokens)
  await call.vfs.remove(path, { recursive: true })
  call.locks.clear(path, true)
  await call.properties.clear(path)
  send(call, 204)
}

interface Copied {
  readonly path: string
  readonly item: Item
}

/** Copies file by file, and resolves to what it has copied, each directory after what it holds. */
async function copyTree(call: Call, { path, item }: Copied, to: string, deep: boolean): Promise<Copied[]> {
  const { vfs, signal } = call
  signal.throwIfAborted()
  let there = await vfs.stat(to)
  if (there !== undefined && !(there.type === 'file' && item.type === 'file')) {
    await vfs.remove(to, { recursive: true })
    there = undefined
  }
  const { type, mode, mtime, leaf } = item
  const copied: Copied[][] = []
  if (type === 'symlink') await vfs.symlink(to, leaf!.target!)
  else if (type === 'file') {
    await vfs.write(to, () => vfs.read(path, item, { signal }), { replaces: vfs.known(to, there), mode, mtime, signal })
  } else {
    await vfs.mkdir(to, { mode })
    const children: Item[] = []
    for await (const child of deep ? vfs.list(path, { signal }) : []) children.push(child)
    for (const child of children) {
      copied.push(await copyTree(call, { path: below(path, child.name), item: child }, below(to, child.name), deep))
    }
  }
  return [...copied.flat(), { path, item }]
}

async function move(call: Call, source: Copied, to: string): Promise<void> {
  const { vfs } = call
  try {
    await vfs.move(source.path, to, { recursive: true })
  } catch (error) {
    if (!hasCode(error, 'ERR_OTHER_VOLUME')) throw error
    // Only what was copied goes, so that a change which came meanwhile stays.
    for (const { path, item } of await copyTree(call, source, to, true))
      await vfs.remove(path, { only: item.leaf && item })
  }
}

export async function copyOrMove(call: Call): Promise<void> {
  const { vfs, locks, properties, path } = call
  const moving = call.request.method === 'MOVE'
  const destination = header(call, 'destination')
  const overwrite = header(call, 'overwrite')?.toUpperCase() ?? 'T'
  if (destination === undefined) throw new Refusal(400, `${call.request.method} needs a Destination`)
  if (overwrite !== 'T' && overwrite !== 'F') throw new Refusal(400, 'Overwrite is T or F')
  const to = call.pathOf(destination)
  const item = existing(call)
  const deep = item.type !== 'directory' || depthOf(call, 'infinity', ...(moving ? [] : ['0'])) !== '0'
  if (isWithin(to, path) || isWithin(path, to)) throw new Refusal(403, 'one of the two paths holds the other')
  const there = await vfs.stat(to)
  if (there !== undefined && overwrite === 'F') throw new Refusal(412, `${JSON.stringify(to)} exists`)
  await checkPlace(call, to)
  if (moving) locks.checkName(path, call.tokens)

  await (moving ? move(call, { path, item }, to) : copyTree(call, { path, item }, to, deep))
  // An editor saves by moving a file over the one that it has locked, and goes on with that lock.
  locks.clear(to, false)
  await properties.clear(to, { path, deep })
  if (moving) {
    locks.clear(path, true)
    await properties.clear(path)
  }
  send(call, there ? 204 : 201)
}
