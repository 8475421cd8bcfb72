import { LIMITS, type Repository } from '@hashloom/interface'
import { aborts, collect, eventually, rejects, same } from './assert.ts'
import { testBlockstore } from './blockstore.ts'
import { contents, increment, pair, testDatastore } from './datastore.ts'
import { collectGarbage, leaseChecks } from './leases.ts'
import { blockOf, blocksOf, inlineBlock, names, randomBytes } from './samples.ts'
import { type Checks, register, type Setup, type SetupContext, type TestFunction } from './suite.ts'

const checks: Checks<Repository> = {
  async 'a commit stores its blocks and applies its changes'(repository) {
    const block = await blockOf('named by the commit')
    same(await repository.commit({ blocks: [block], changes: [pair('a', '1')] }), true, 'commit')
    same(await repository.blocks.get(block.cid), block.bytes, 'the block')
    same(await repository.commit({ conditions: [pair('a')], changes: [pair('a', '2')] }), false, 'a false condition')
    same(await contents(repository.datastore), ['a=1'], 'the data')
  },

  async 'a commit with a block over the limit changes no data'(repository) {
    const blocks = [await blockOf(new Uint8Array(LIMITS.blockSize + 1))]
    await rejects(() => repository.commit({ blocks, changes: [pair('a', '1')] }), 'ERR_LIMIT', 'commit')
    same(await contents(repository.datastore), [], 'the data')
  },

  async "a lease's blocks are readable at once"(repository) {
    const blocks = [await blockOf('small'), await blockOf(randomBytes(300_000, 1))]
    const lent = blocks.map(({ cid, bytes }) => ({ cid, bytes: bytes.slice() }))
    const lease = await repository.lease()
    await lease.putMany(lent)
    if (lease.borrows) for (const { bytes } of lent) bytes.fill(0)
    for (const { cid, bytes } of blocks) {
      same(await lease.get(cid), bytes, 'through the lease')
      same(await repository.blocks.get(cid), bytes, 'through the block store')
    }
    await lease.release()
  },

  async 'adopt gives the blocks that are absent'(repository) {
    const [present, absent] = [await blockOf('present'), await blockOf('absent')]
    await repository.blocks.putMany([present])
    const lease = await repository.lease()
    same(await lease.adopt([present.cid, absent.cid, inlineBlock('inline').cid]), [absent.cid], 'adopt')
    await rejects(() => lease.get(absent.cid), 'ERR_NOT_FOUND', 'get')
    await lease.release()
  },

  async 'a released lease is ERR_CLOSED, and may be released again'(repository) {
    const block = await blockOf('late')
    const lease = await repository.lease()
    await lease.release()
    await lease.release()
    await rejects(() => lease.putMany([block]), 'ERR_CLOSED', 'putMany')
    await rejects(() => lease.adopt([block.cid]), 'ERR_CLOSED', 'adopt')
  },

  async 'an aborted commit or sweep changes nothing'(repository) {
    const block = await blockOf('spared')
    await repository.blocks.putMany([block])
    await aborts((options) => repository.commit({ changes: [pair('a', '1')] }, options), 'commit')
    const collection = await repository.startCollection()
    await aborts((options) => collect(collection.sweep(() => false, options)), 'sweep')
    await collection.end()
    same([await contents(repository.datastore), await repository.blocks.has(block.cid)], [[], true], 'afterwards')
  },

  async 'a closed repository is ERR_CLOSED, and may be closed again'(repository) {
    await repository.close()
    await repository.close()
    await rejects(() => repository.lease(), 'ERR_CLOSED', 'lease')
    await rejects(() => repository.commit({ changes: [pair('a', '1')] }), 'ERR_CLOSED', 'commit')
    await rejects(() => repository.startCollection(), 'ERR_CLOSED', 'startCollection')
  },
}

/** Opens the same stored repository each time that it is called. */
export type OpenRepository = () => Repository | Promise<Repository>

const sharedChecks: Checks<() => Promise<Repository>> = {
  async 'what was written is there after it is opened again'(open) {
    const [committed, leased] = [await blocksOf(3, 'committed'), await blocksOf(3, 'leased')]
    const first = await open()
    await first.commit({ blocks: committed, changes: [pair('a', '1')] })
    const lease = await first.lease()
    await lease.putMany(leased)
    await lease.release()
    await first.close()
    const second = await open()
    same(await contents(second.datastore), ['a=1'], 'the data')
    for (const { cid, bytes } of [...committed, ...leased]) same(await second.blocks.get(cid), bytes, `block ${cid}`)
  },

  async "one handle reads another's commit at once, and its watchers hear of it"(open, { onEnd }) {
    const [writer, reader] = [await open(), await open()]
    const block = await blockOf('shared')
    same([await reader.datastore.get('a'), await reader.blocks.has(block.cid)], [undefined, false], 'before')
    let heard = false
    const stop = reader.datastore.watch?.(() => {
      heard = true
    })
    onEnd(() => stop?.())
    await writer.commit({ blocks: [block], changes: [pair('a', '1')] })
    same([await contents(reader.datastore), await reader.blocks.get(block.cid)], [['a=1'], block.bytes], 'after')
    await eventually(() => heard || stop === undefined, 'a call of the watcher')
  },

  async 'conditional commits through two handles lose no update'(open) {
    const handles = [await open(), await open()]
    await Promise.all(Array.from({ length: 10 }, (_, index) => increment(handles[index % 2]!.datastore)))
    same(await contents(handles[0]!.datastore), ['count=10'], 'the counter')
  },

  async 'closing a handle ends its leases'(open) {
    const [writer, collector] = [await open(), await open()]
    const block = await blockOf('abandoned')
    await writer.commit({ blocks: [block], changes: [] })
    await (await writer.lease()).adopt([block.cid])
    await writer.close()
    same(await collectGarbage(collector), names([block]), 'swept')
  },
}

async function closedAtEnd(opening: Repository | Promise<Repository>, { onEnd }: SetupContext): Promise<Repository> {
  const repository = await opening
  onEnd(() => repository.close())
  return repository
}

/** `setup` makes an empty repository, which the suite closes. It includes the block store and datastore suites. */
export function testRepository(test: TestFunction, setup: Setup<Repository>): void {
  const open = (context: SetupContext): Promise<Repository> => closedAtEnd(setup(context), context)
  testBlockstore(test, async (context) => (await open(context)).blocks)
  testDatastore(test, async (context) => (await open(context)).datastore)
  register(test, 'repository', checks, open)
  register(test, 'repository', leaseChecks, async (context) => {
    const repository = await open(context)
    return { writer: repository, collector: repository }
  })
}

/** For a repository that outlives its handle and that several can share. `setup` picks an empty place for it. */
export function testSharedRepository(test: TestFunction, setup: Setup<OpenRepository>): void {
  async function opener(context: SetupContext): Promise<() => Promise<Repository>> {
    const open = await setup(context)
    return () => closedAtEnd(open(), context)
  }
  register(test, 'shared repository', sharedChecks, opener)
  register(test, 'shared repository', leaseChecks, async (context) => {
    const open = await opener(context)
    return { writer: await open(), collector: await open() }
  })
}
