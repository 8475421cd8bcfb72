import { importEntries, importFile } from '@hashloom/importer'
import {
  type AbortOptions,
  type BlockWriter,
  HashloomError,
  type Lease,
  type Profile,
  type StoreContext,
} from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { withLease } from '@hashloom/repository'
import { Draft } from './draft.ts'
import { mkdir, move, remove, resolve, setMetadata, update, write } from './edits.ts'
import { storedNodes } from './nodes.ts'
import { type Leaf, MAX_DEVICE_NAME, type Metadata, metadataOf, sameLeaf, toOperations } from './operation.ts'
import { differences, stepsWithin } from './past.ts'
import { parsePath, quote } from './paths.ts'
import { NOWHERE } from './private.ts'
import { holdOld, restore } from './restore.ts'
import type { Storage } from './storage.ts'
import type { DriveApi, DriveDifference, DriveEdit, WriteOptions } from './types.ts'

type Writing = Pick<DriveApi, 'write' | 'symlink' | 'mkdir' | 'mv' | 'rm' | 'batch' | 'resolve' | 'restore'>
type Step = (draft: Draft) => Promise<void>

function checkTarget(target: string): void {
  if (typeof target !== 'string' || !/^[^\0\p{Cs}]{1,4096}$/u.test(target)) {
    throw new HashloomError(
      'ERR_INVALID',
      'the target of a symlink is Unicode text of 1 to 4,096 characters, with no NUL and no half of a surrogate pair',
    )
  }
}

function checkMetadata({ mode, mtime }: Metadata): Metadata {
  const sound = metadataOf({ mode, mtime })
  if (sound.mode === mode && sound.mtime === mtime) return sound
  throw new HashloomError('ERR_INVALID', 'a mode is from 0 to 0o777, and an mtime a whole number of microseconds')
}

function deviceOf({ options: { device } }: StoreContext): { device?: string } {
  if (device === undefined) return {}
  if (typeof device === 'string' && device.length <= MAX_DEVICE_NAME && !/\p{Cs}/u.test(device)) return { device }
  throw new HashloomError('ERR_INVALID', `the name of a device is text of up to ${MAX_DEVICE_NAME} characters`)
}

export async function importSymlink(target: string, blocks: BlockWriter, profile: Profile): Promise<Leaf> {
  checkTarget(target)
  let leaf!: Leaf
  for await (const { cid, tsize } of importEntries(blocks, [{ path: 'link', target }], { profile })) {
    leaf = { cid, tsize, target, size: new TextEncoder().encode(target).length }
  }
  return leaf
}

export function writing(context: StoreContext, storage: () => Promise<Storage>, profile: Profile): Writing {
  const device = deviceOf(context)
  let previous: Promise<unknown> = Promise.resolve()

  /** Checks an edit and stores its content, so that nothing slow is left for the commit. */
  async function prepare(edit: DriveEdit, blocks: Lease, { signal, onProgress }: WriteOptions): Promise<Step> {
    checkProtection('an edit of a drive', edit)
    if (edit.op === 'mv') {
      const [from, to] = [parsePath(edit.from), parsePath(edit.to)]
      return (draft) => move(draft, from, to)
    }
    const path = parsePath(edit.path)
    const metadata = checkMetadata(edit as Metadata)
    if (edit.op === 'mkdir') return (draft) => mkdir(draft, path, metadata)
    if (edit.op === 'rm') return (draft) => remove(draft, path, edit.recursive ?? false, edit.force ?? false)
    const { files } = await storage()
    if (edit.op === 'update') {
      const { from, to } = edit
      const stays = typeof from === 'object' && typeof to === 'object' ? sameLeaf(from, to) : from === to
      if (from !== undefined && stays && (metadata.mode ?? metadata.mtime) !== undefined) {
        return (draft) => setMetadata(draft, path, metadata, from)
      }
      if (typeof edit.to === 'object' && edit.to.target === undefined && !edit.to.encrypted !== !files) {
        const fault = files
          ? 'must be encrypted, since the drive is private'
          : 'is encrypted, but the drive is not private'
        throw new HashloomError('ERR_INVALID', `the content of ${quote(path)} ${fault}; use write`)
      }
      if (typeof edit.to === 'object' && edit.to.target !== undefined) checkTarget(edit.to.target)
      return (draft) => update(draft, path, edit.from, edit.to, metadata)
    }
    if (edit.op !== 'write' && edit.op !== 'symlink') {
      throw new HashloomError(
        'ERR_INVALID',
        `${JSON.stringify((edit as DriveEdit).op)} is not an edit; there are write, symlink, mkdir, mv, rm and update`,
      )
    }
    const progress =
      onProgress && ((read: { bytes: number; total: number }) => onProgress({ ...read, path: edit.path }))
    const leaf = await (edit.op === 'write'
      ? (files?.add(blocks, edit.content, { signal, onProgress: progress }) ??
        importFile(blocks, edit.content, { profile, signal, onProgress: progress }))
      : importSymlink(edit.target, files ? NOWHERE : blocks, profile))
    if (edit.op === 'symlink' || edit.from === undefined) return (draft) => write(draft, path, leaf, metadata)
    const from = edit.from ?? undefined
    return async (draft) => {
      await update(draft, path, from, leaf, metadata)
      // Content that was there already has kept its old mode and time.
      await setMetadata(draft, path, metadata, leaf)
    }
  }

  /** Imports run side by side, and their entries are appended in call order. */
  async function commit(plan: (blocks: Lease) => Promise<Step[]>, options: AbortOptions = {}): Promise<string[]> {
    checkProtection('a write to a drive', options)
    const { signal } = options
    const earlier = previous
    let queued!: () => void
    previous = new Promise<void>((resolve) => {
      queued = resolve
    }).then(() => earlier)
    try {
      // A drive that is closed, or a view of earlier heads, says so before any content is read.
      await (context.past ? context.append([]) : context.table('').get('', { signal }))
      const { repository, files } = await storage()
      return await withLease(repository, async (lease) => {
        const steps = await plan(lease)
        await earlier
        const appending = context.append(
          async (state) => {
            const draft = new Draft(storedNodes(state))
            for (const step of steps) await step(draft)
            return toOperations(await draft.changes(), files !== undefined, { time: Date.now(), ...device })
          },
          { signal },
        )
        queued()
        return appending
      })
    } finally {
      queued()
    }
  }

  const batch: Writing['batch'] = (edits, options = {}) =>
    commit(async (blocks) => {
      const steps: Step[] = []
      for await (const edit of edits) steps.push(await prepare(edit, blocks, options))
      return steps
    }, options)
  const one = async (edit: DriveEdit, options?: WriteOptions): Promise<string> => (await batch([edit], options)).at(-1)!

  return {
    batch,
    write: (path, content, options) =>
      one({ op: 'write', path, content, mode: options?.mode, mtime: options?.mtime }, options),
    symlink: (path, target, options) => one({ op: 'symlink', path, target }, options),
    mkdir: (path, options) => one({ op: 'mkdir', path }, options),
    mv: (from, to, options) => one({ op: 'mv', from, to }, options),
    rm: (path, options) => one({ op: 'rm', path, recursive: options?.recursive, force: options?.force }, options),
    async restore(input, moment, options) {
      const path = parsePath(input)
      let changes: DriveDifference[] = []
      await commit(async (lease) => {
        const steps = await stepsWithin(context, path, options)
        if (differences(steps, path, null, moment ?? {}).length === 0) {
          throw new HashloomError('ERR_NOT_FOUND', `${quote(path)} was not in the drive at that moment`)
        }
        changes = differences(steps, path, undefined, moment)
        await holdOld(changes, lease, await storage(), options)
        return [(draft) => restore(draft, changes)]
      }, options)
      return changes
    },
    async resolve(input, version, options) {
      const path = parsePath(input)
      const chosen = version?.type === 'directory' ? 'directory' : version
      return (await commit(async () => [(draft) => resolve(draft, path, chosen)], options))[0]
    },
  }
}
