import type {
  AccessSession,
  Challenge,
  GuardPass,
  GuardRefusal,
  ReplicaGuard,
  ReplicaPeers,
  SigningIdentity,
} from '@hashloom/interface'
import QuickLRU from 'quick-lru'
import type { Core } from '../core.ts'
import type { Roster } from '../roster/roster.ts'
import { admits, packAdmission, unpackAdmission } from './admission.ts'
import type { LooseAct } from './loose.ts'
import { passOf } from './pass.ts'
import { makeProof, type Proved, readProof, type Self } from './proof.ts'
import { type Notices, noticeFor, removalOf } from './removal.ts'

/** Lets only the devices of members have a log. */
export interface Guard extends ReplicaGuard {
  /** The peers of the replication that runs, if one does. */
  peers: ReplicaPeers | undefined
}

const BAD_PROOF: GuardRefusal = { reason: 'its proof of membership is not good on this connection' }
const STRANGER: GuardRefusal = { reason: 'this device is not that of a member, as far as the peer knows' }
const UNCONFIRMED: GuardRefusal = {
  reason: 'a removal of this device has stopped counting, and an admin has yet to confirm it',
}

/** `session` gives any handle that is open. */
export function createGuard(
  core: Core,
  session: () => AccessSession,
  notices: Notices,
  selfOf: (identity: SigningIdentity) => Promise<Self>,
): Guard {
  const { address } = core
  const { settings } = core.context
  /** Peers that are members or may be, and peers that have refused this node. One that is both gets the admission. */
  const hopeful = new QuickLRU<string, true>({ maxSize: 256 })
  const refusers = new QuickLRU<string, true>({ maxSize: 256 })
  /** A refused proof is judged again at each write, which must cost no signature and no walk through the log. */
  const judges = new WeakMap<Uint8Array, { name: string; judge: Promise<GuardPass | undefined> }>()
  const notes = new QuickLRU<string, Promise<Uint8Array[]>>({ maxSize: 16 })
  const roster = async (): Promise<Roster> => core.roster(await session().state())

  function note(list: QuickLRU<string, true>, peer: string): void {
    if (list.has(peer)) return
    list.set(peer, true)
    if (hopeful.has(peer) && refusers.has(peer)) guard.peers?.refresh()
  }

  async function refusalOf(now: Roster, proved: Proved, peer: string): Promise<GuardRefusal> {
    const { id, publicKey } = proved
    if (now.seat(id, publicKey)) return UNCONFIRMED
    const listed = now.history(id).enrolments.some(({ control }) => control.device.publicKey === publicKey)
    // Anybody can claim the id of somebody who was removed.
    const removal = listed || (await proved.card())?.holdsRoot ? removalOf(now, proved) : undefined
    if (removal === undefined) {
      if (!listed) note(hopeful, peer)
      return STRANGER
    }
    const name = removal.order + publicKey
    const blocks = notes.get(name) ?? noticeFor(session().log, removal, proved)
    notes.set(name, blocks)
    blocks.catch(() => notes.delete(name))
    return {
      reason: `${removal.control.op === 'DROP' ? 'this device' : 'this member'} was removed`,
      blocks: await blocks,
    }
  }

  async function judgeOf(proof: Uint8Array, challenge: Challenge): Promise<GuardPass | undefined> {
    const proved = await readProof(proof, address, challenge)
    if (proved === undefined) return undefined
    let carried: Promise<LooseAct[]> | undefined
    let last: { roster: Roster; refusal: GuardRefusal | undefined } | undefined
    async function isAdmitted(now: Roster, { admission }: Proved): Promise<boolean> {
      if (admission === undefined) return false
      carried ??= unpackAdmission(settings, address, admission)
      return admits(now, await carried, proved!)
    }
    return {
      member: proved.publicKey,
      async recheck() {
        const now = await roster()
        if (last?.roster === now) return last.refusal
        const passes = (await passOf(now, proved)) || (await isAdmitted(now, proved))
        if (passes) note(hopeful, challenge.prover)
        const refusal = passes ? undefined : await refusalOf(now, proved, challenge.prover)
        last = { roster: now, refusal }
        return refusal
      },
    }
  }

  const guard: Guard = {
    peers: undefined,
    async prove(challenge) {
      const own = await selfOf(await session().identity())
      const carries = hopeful.has(challenge.verifier) && refusers.has(challenge.verifier)
      const admission = carries ? await packAdmission(settings, session().log, await roster(), own) : undefined
      return makeProof(own, address, challenge, admission)
    },
    async check(proof, challenge) {
      const name = `${challenge.prover} ${challenge.verifier} ${challenge.nonce}`
      if (judges.get(proof)?.name !== name) judges.set(proof, { name, judge: judgeOf(proof, challenge) })
      const judge = await judges.get(proof)!.judge
      return judge === undefined ? BAD_PROOF : ((await judge.recheck()) ?? judge)
    },
    // Somebody who was removed can still sign entries on old parents. They are void, but each would cost a new epoch.
    async takesFromAnybody() {
      const { id, publicKey } = await session().identity()
      return (await roster()).roleOf(id, publicKey) === undefined
    },
    async refused({ blocks = [] }, peer) {
      if (blocks.length > 0) await notices.take(session(), blocks, peer)
      else note(refusers, peer)
    },
  }
  return guard
}
