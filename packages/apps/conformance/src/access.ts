import type { Setup, SetupContext, TestFunction } from '@hashloom/conformance-core'
import {
  type Checks,
  collect,
  eventually,
  isSame,
  ok,
  randomInts,
  register,
  rejects,
  same,
} from '@hashloom/conformance-core/internal'
import type { OpenOptions } from '@hashloom/database'
import type { AccessControllerType } from '@hashloom/interface'
import { type KeyValue, keyvalue } from '@hashloom/stores'
import {
  deliver,
  forge,
  identityOf,
  oddOperations,
  openPeer,
  type Peer,
  type Random,
  unlessRefused,
} from './replicas.ts'

/** A controller, and how to use it. The suite opens a keyvalue database whose `write` option is one owner. */
export interface AccessSubject<Access extends object> {
  /** The controller under test. */
  readonly type: AccessControllerType<Access>
  /** Makes one change to who may write, such as a grant to one of `ids`. ERR_DENIED and ERR_NOT_FOUND are passed over. */
  change?(access: Access, ids: readonly string[], random: Random): Promise<unknown>
  /** What the suite writes, for a controller that looks into values. The default is the number of the step. */
  value?(step: number): unknown
  /** Given to each database that the suite opens. */
  readonly options?: OpenOptions | undefined
}

type Subject = AccessSubject<object>
type Replica = Peer<KeyValue<unknown>, object>

const TEN_YEARS = 10 * 365 * 86_400_000

/** The same controller on a machine whose clock is wrong. The clock is moved only while a call of it runs. */
function withWrongClock(type: AccessControllerType, shift: number): AccessControllerType {
  const shifted = (method: unknown, self: object): unknown =>
    typeof method !== 'function'
      ? method
      : (...args: unknown[]) => {
          const { now } = Date
          Date.now = () => now() + shift
          try {
            return method.apply(self, args)
          } finally {
            Date.now = now
          }
        }
  return {
    type: type.type,
    create: type.create?.bind(type),
    open: async (context, options) =>
      new Proxy(await type.open(context, options), {
        get: (target, name) => shifted(Reflect.get(target, name), target),
      }),
  }
}

function open({ type, options }: Subject, number: number, context: SetupContext, access = type): Promise<Replica> {
  return openPeer(number, [0], { type: keyvalue as never, access, options }, context)
}

function put({ value = (step) => step }: Subject, { db }: Replica, step: number): Promise<string> {
  return db.put(`key ${step % 5}`, value(step))
}

async function stateOf({ db }: Replica): Promise<unknown> {
  return { heads: await db.heads(), all: await db.all() }
}

/** Entries that wait for a permission are judged again in the background. */
async function agree(replica: Replica, model: Replica, what: string): Promise<void> {
  const agrees = async (): Promise<boolean> => isSame(await stateOf(replica), await stateOf(model))
  const waiting = async (): Promise<boolean> =>
    (await replica.db.log.stat()).staged + (await model.db.log.stat()).staged > 0
  await eventually(async () => (await agrees()) || !(await waiting()), what)
  same(await stateOf(replica), await stateOf(model), what)
}

/** Three writers make writes and changes of rights, and now and then hear from each other. */
async function history(subject: Subject, context: SetupContext, random: Random): Promise<Replica[]> {
  const writers = [await open(subject, 0, context), await open(subject, 1, context), await open(subject, 2, context)]
  const ids = writers.slice(1).map(({ identity }) => identity.id)
  for (let step = 0; step < 36; step++) {
    const writer = writers[step < 3 ? 0 : random(3)]!
    if (subject.change && step % 3 !== 2 && (step < 3 || random(3) === 0))
      await unlessRefused(subject.change(writer.db.access, ids, random))
    else await unlessRefused(put(subject, writer, step))
    if (step === 2) for (const other of writers) await deliver([writer], other)
    else if (random(3) === 0) await deliver([writers[random(3)]!], writers[random(3)]!)
  }
  return writers
}

const checks: Checks<Subject> = {
  async 'the same options give the same address, and the owner may write'(subject, context) {
    const [owner, other] = [await open(subject, 0, context), await open(subject, 1, context)]
    same(other.db.address, owner.db.address, 'the address')
    const hash = await put(subject, owner, 0)
    await deliver([owner], other)
    same(await other.db.heads(), [hash], "the other replica's heads")
  },

  async "a stranger's write is ERR_DENIED, and is not applied if it is sent all the same"(subject, context) {
    const [owner, stranger] = [await open(subject, 0, context), await open(subject, 9, context)]
    await rejects(() => put(subject, stranger, 0), 'ERR_DENIED', 'put')
    const { hash, blocks } = await forge(stranger.identity, owner.db.log, {
      op: 'PUT',
      key: 'key',
      value: subject.value?.(0) ?? 0,
    })
    await owner.db.log.ingest(blocks)
    ok(!(await owner.db.log.has(hash)), 'the entry was applied')
  },

  async 'replicas agree in any order of delivery, after a reopen and after a rebuild'(subject, context) {
    for (const seed of [1, 2]) {
      const random = randomInts(seed)
      const writers = await history(subject, context, random)
      const latecomer = await open(subject, 3, context)
      await deliver(writers, latecomer, random)
      for (const writer of writers) await deliver(writers, writer)
      for (const [number, writer] of writers.entries()) await agree(writer, latecomer, `the state of writer ${number}`)
      await latecomer.reopen()
      await agree(latecomer, writers[0]!, 'the state after a reopen')
      await latecomer.db.rebuild()
      await agree(latecomer, writers[0]!, 'the state after a rebuild')
    }
  },

  async 'a replica whose clock is wrong agrees with the others'(subject, context) {
    const [owner] = (await history(subject, context, randomInts(3))) as [Replica]
    for (const shift of [TEN_YEARS, -TEN_YEARS]) {
      const other = await open(subject, 3, context, withWrongClock(subject.type, shift))
      await deliver([owner], other)
      await agree(other, owner, 'the state')
    }
  },

  async 'odd operations get a verdict, and do not stall the log'(subject, context) {
    const [owner] = (await history(subject, context, randomInts(4))) as [Replica]
    const { log } = owner.db
    const entries = await Promise.all((await collect(log.since([]))).map((hash) => log.get(hash)))
    const ops = [...new Set(entries.map((entry) => entry!.operation!.op))]
    const authors = [owner.identity, await identityOf(9)]
    for (const [index, operation] of oddOperations(ops).entries())
      await log.ingest((await forge(authors[index % 2]!, log, operation)).blocks)
    const hash = await put(subject, owner, 0)
    same(await owner.db.heads(), [hash], 'the heads after a further write')
  },
}

/** Checks on real replicas that a stranger is refused, and that replicas agree whatever the order of delivery. */
export function testAccessController<Access extends object>(
  test: TestFunction,
  setup: Setup<AccessSubject<Access>>,
): void {
  register(test, 'access controller', checks, setup as Setup<Subject>)
}
