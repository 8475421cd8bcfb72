import { memoryRepository } from '@hashloom/blockstore'
import { createProfile, type ImportEntry, importEntries, importFile, type ProfileOptions } from '@hashloom/importer'
import type { Block, BlockWriter, Repository } from '@hashloom/interface'
import { onTestFinished } from 'vitest'
import { collect } from '#testing/streams.ts'
import { createMfs, type Files } from '../src/index.ts'

const nowhere: BlockWriter = { async putMany() {} }
export const CREATE = { create: true, parents: true } as const

/** A file system whose repository counts the blocks that are read and written, and the commits. */
export function counted(options: ProfileOptions = {}, inner: Repository = memoryRepository()) {
  const counts = { read: 0, written: 0, commits: 0 }
  const wrote = (blocks: readonly Block[] = []) => {
    counts.written += blocks.length
  }
  const repository: Repository = {
    ...inner,
    blocks: {
      ...inner.blocks,
      get(cid, abort) {
        counts.read++
        return inner.blocks.get(cid, abort)
      },
    },
    commit(commit, abort) {
      counts.commits++
      wrote(commit.blocks)
      return inner.commit(commit, abort)
    },
    async lease() {
      const lease = await inner.lease()
      return {
        ...lease,
        putMany(blocks, abort) {
          wrote(blocks)
          return lease.putMany(blocks, abort)
        },
      }
    },
  }
  const profile = createProfile(options)
  const files = createMfs(repository, { profile })
  onTestFinished(() => files.close())
  async function during(work: () => Promise<unknown>) {
    Object.assign(counts, { read: 0, written: 0, commits: 0 })
    await work()
    return { ...counts }
  }
  return { files, profile, repository, blocks: inner.blocks, during }
}

export async function fileCid(content: Parameters<typeof importFile>[1], profile, blocks = nowhere) {
  return (await importFile(blocks, content, { profile })).cid
}

export async function treeCid(entries: Iterable<ImportEntry>, profile, blocks = nowhere) {
  let root
  for await (const { cid } of importEntries(blocks, entries, { profile, wrapWithDirectory: true })) root = cid
  return root
}

export async function names(files: Files, path = '/') {
  return (await collect(files.ls(path, { resolve: false }))).map(({ name }) => name).sort()
}

export function patched(old: Uint8Array, offset: number, patch: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(Math.max(old.length, offset + patch.length))
  bytes.set(old)
  bytes.set(patch, offset)
  return bytes
}

export function resized(old: Uint8Array, size: number): Uint8Array {
  return patched(old.subarray(0, size), size, new Uint8Array())
}

/** A promise, and the function that resolves it. */
export function gate(): [Promise<void>, () => void] {
  let open!: () => void
  const opened = new Promise<void>((resolve) => {
    open = resolve
  })
  return [opened, open]
}
