import { memoryRepository } from '@hashloom/blockstore'
import { encodeValue, hashBlock } from '@hashloom/entry'
import { passwordCipher } from '@hashloom/identity'
import type { Repository } from '@hashloom/interface'
import { Log } from '@hashloom/log'
import { dropLog, inspectLog, type LogHooks, openLog, repairLog, verifyLog } from '@hashloom/log/stored'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { blocksOf, craft, send, testIdentity } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'

const [alice, bob] = await Promise.all([testIdentity('alice'), testIdentity('bob')])
const add = (value: unknown) => ({ op: 'ADD', key: null, value })
const fails = (promise, code) => expect(promise).rejects.toMatchObject({ code })

async function open(options = {}, repository: Repository = memoryRepository()) {
  const log = await openLog(repository, { id: 'notes', identity: alice, ...options })
  onTestFinished(() => log.close())
  return { log, repository }
}

/** Adds up the values of all entries. */
const summing: LogHooks = {
  async applied(_, { table }, operation) {
    const sums = table<number>('sums')
    await sums.set('all', ((await sums.get('all')) ?? 0) + (operation!.value as number))
  },
}
const sumOf = async (log) => (await log.read()).table('sums').get('all')

describe('the hooks', () => {
  test('admit judges written and received entries alike, and a refused write leaves nothing', async () => {
    const admit = ({ author }) => author === alice.id || 'only alice writes here'
    const [{ log }, other] = [await open({ admit }), await open({ identity: bob })]
    await expect(log.append([add(1)], { identity: bob })).rejects.toThrow('only alice writes here')
    const [hash] = await other.log.append([add(2)])
    expect((await send(other, { log })).refused).toEqual([
      { hash, code: 'ERR_DENIED', reason: 'only alice writes here' },
    ])
    await log.append([add(3)])
    expect(await log.stat()).toEqual({ length: 1, staged: 0, time: 1 })
  })

  test('an entry that is denied for now waits, and joins when it is tried again', async () => {
    let allowed = false
    const [{ log }, other] = [await open({ admit: () => allowed || { reason: 'not yet', retry: true } }), await open()]
    const [hash] = await other.log.append([add(1)])
    await send(other, { log })
    expect(await log.lookup(hash)).toBe('staged')
    allowed = true
    log.retry()
    await vi.waitFor(async () => expect(await log.heads()).toEqual([hash]), { timeout: 30_000 })
  })

  test('applied sees each entry once and parents first, in whatever order they arrive', async () => {
    const seen: string[] = []
    const [{ log }, other] = [await open({ applied: ({ hash }) => void seen.push(hash) }), await open()]
    const hashes = await other.log.append([1, 2, 3, 4].map(add))
    const blocks = await blocksOf(other)
    for (const block of [...blocks.toReversed(), ...blocks]) await log.ingest([block])
    expect(seen).toEqual(hashes)
  })

  test('what applied changes lands with the entry, or neither does', async () => {
    const { log } = await open({
      async applied(entry, commit, operation) {
        await summing.applied!(entry, commit, operation)
        if (operation.value === 13) throw new Error('unlucky')
      },
    })
    const writes = [[1], [2, 13], [4]].map((values) => log.append(values.map(add)))
    expect((await Promise.allSettled(writes)).map(({ status }) => status)).toEqual([
      'fulfilled',
      'rejected',
      'fulfilled',
    ])
    expect([await sumOf(log), (await log.stat()).length]).toEqual([5, 2])
  })
})

describe('a write', () => {
  test('is validated, signed, admitted, indexed, committed and announced, in that order', async () => {
    const steps: string[] = []
    const step = (name: string) => steps.push(name) > 0
    const inner = memoryRepository()
    const repository = { ...inner, commit: (commit) => step('commit') && inner.commit(commit) }
    const identity = { ...alice, sign: (bytes) => step('sign') && alice.sign(bytes) }
    const { log } = await open({ identity, admit: () => step('admit'), applied: () => step('index') }, repository)
    log.onChange(() => step('announce'))
    steps.length = 0
    await log.append([add(1)], { validate: () => void step('validate') })
    expect(steps).toEqual(['validate', 'sign', 'admit', 'index', 'commit', 'announce'])
  })

  test('keeps its place among other commits, also while it prepares', async () => {
    const { log } = await open(summing)
    let rounds = 0
    const [, between] = await Promise.all([
      log.append([add(1)], { prepare: () => ++rounds < 3 }),
      log.transact(({ table }) => table('sums').get('all')),
      log.append([add(2)]),
    ])
    expect([rounds, between, await sumOf(log)]).toEqual([3, 1, 3])
  })

  test('ends at its signal while the repository waits, and so does one that is queued behind it', async () => {
    const inner = memoryRepository()
    let waiting: (() => void) | undefined
    const commit: Repository['commit'] = (changes, { signal } = {}) => {
      if (waiting === undefined) return inner.commit(changes)
      waiting()
      return new Promise((_, reject) => signal!.addEventListener('abort', () => reject(signal!.reason)))
    }
    const { log } = await open({}, { ...inner, commit })
    const [first, second] = [new AbortController(), new AbortController()]
    const reached = new Promise<void>((resolve) => (waiting = resolve))
    const running = log.append([add(1)], { signal: first.signal })
    await reached
    const queued = log.append([add(2)], { signal: second.signal })
    second.abort(new Error('second'))
    await expect(queued).rejects.toThrow('second')
    waiting = undefined
    first.abort(new Error('first'))
    await expect(running).rejects.toThrow('first')
    const [hash] = await log.append([add(3)])
    expect(await log.get(hash)).toMatchObject({ next: [], operation: add(3) })
  })

  test('that was started lands although the log is closed, and a later one is refused', async () => {
    const { log, repository } = await open()
    const [[hash]] = await Promise.all([log.append([add(1)]), log.close()])
    await fails(log.append([add(2)]), 'ERR_CLOSED')
    expect(await (await open({}, repository)).log.heads()).toEqual([hash])
  })
})

describe('in a repository', () => {
  test('two openers of one log lose nothing of each other', async () => {
    const { log, repository } = await open(summing)
    const other = await open({ ...summing, identity: bob }, repository)
    await Promise.all(
      [log, other.log].map(async (one) => {
        for (let value = 1; value <= 10; value++) await one.append([add(value)])
      }),
    )
    expect([await sumOf(log), (await log.heads()).length]).toEqual([110, 1])
  })

  test('logs stay apart whatever their ids, and a drop takes only its own', async () => {
    const repository = memoryRepository()
    const ids = ['list', 'a', 'a/z', `1${'x'.repeat(30)}`, `2${'x'.repeat(30)}`, 'with\0nul']
    const logs = await Promise.all(ids.map(async (id) => (await open({ ...summing, id }, repository)).log))
    for (const [index, log] of logs.entries()) await log.append([add(index)])
    await dropLog(repository, 'a')
    await fails(logs[1].append([add(1)]), 'ERR_CLOSED')
    expect(await Promise.all(logs.toSpliced(1, 1).map(sumOf))).toEqual([0, 2, 3, 4, 5])
    for (const id of ids) await dropLog(repository, id)
    expect(await collect(repository.datastore.range({}))).toEqual([])
  })

  test('it keeps its entries, their writers, and what encrypted values link to', async () => {
    const { log, repository } = await open({ encryption: { data: passwordCipher('secret') } })
    const linked = await hashBlock(encodeValue('attachment'))
    const [hash] = await log.append([add(linked.cid)])
    const records = await collect(inspectLog(repository.datastore, 'notes').kept())
    expect(records.flatMap(({ recursive }) => recursive.map(String))).toEqual([String(linked.cid)])
    const { cid } = await hashBlock((await log.block(hash))!)
    expect(records.flatMap(({ direct }) => direct.map(String))).toEqual([alice.cid, cid].map(String))
  })

  test.each(['x', 'o', 'a'])('lost rows of kind %s are found, and made again from the blocks', async (kind) => {
    const { log, repository } = await open(summing)
    await log.append([1, 2, 3].map(add))
    await log.close()
    const record = (entry, state) => summing.applied!(entry, state, entry.operation)
    await verifyLog(repository, 'notes', { record })
    const rows = (await collect(repository.datastore.range({ prefix: 'log/' }))).filter(({ key }) => key[37] === kind)
    await repository.commit({ changes: rows.map(({ key }) => ({ key, value: undefined })) })
    await fails(verifyLog(repository, 'notes', { record }), 'ERR_CORRUPT')
    await repairLog(repository, 'notes')
    expect(await sumOf((await open(summing, repository)).log)).toBe(6)
    await verifyLog(repository, 'notes', { record })
  })
})

test('encrypted entries open only with their key, and the hook gets their operations', async () => {
  const encryption = { data: passwordCipher('inner'), replication: passwordCipher('outer') }
  const [ours, theirs] = [await open({ ...summing, encryption }), await open({ ...summing, encryption })]
  await ours.log.append([add(7)])
  await send(ours, theirs)
  expect(await sumOf(theirs.log)).toBe(7)
  await fails(open({}, ours.repository), 'ERR_DECRYPT')
  await fails(verifyLog(ours.repository, 'notes'), 'ERR_DECRYPT')
  await verifyLog(ours.repository, 'notes', { encryption })
})

test('bad arguments, and protection that would not be given, are refused', async () => {
  const cipher = passwordCipher('secret')
  const misplaced = [{ encryption: cipher }, { cipher }, { write: [alice.id] }]
  for (const options of [{ id: '' }, { id: 'x'.repeat(257) }, { id: '\ud800' }, { access: {} }, ...misplaced]) {
    await fails(open(options), 'ERR_INVALID')
  }
  for (const options of misplaced) {
    expect(() => new Log(memoryRepository().blocks, alice, options)).toThrow(/encrypt|restrict/)
  }
  await fails(openLog(memoryRepository().blocks, { id: 'notes' }), 'ERR_INVALID')
  const { log } = await open()
  await fails(log.append(add(1)), 'ERR_INVALID')
  await fails(log.append(['text']), 'ERR_INVALID')
  await fails(log.append([add(1)], { encryption: { data: cipher } }), 'ERR_INVALID')
  await fails(log.append([add(1)], { referencesCount: -1 }), 'ERR_INVALID')
  await fails((await open({ identity: undefined })).log.append([add(1)]), 'ERR_DENIED')
  const { refused } = await log.ingest([alice.bytes, (await craft(alice, 'other', [], add(1))).bytes])
  expect([refused.length, (await log.stat()).length]).toEqual([1, 0])
})
