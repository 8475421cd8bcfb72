import type { Card } from '@hashloom/identity/card'
import type { Challenge, GuardPass, GuardRefusal, SigningIdentity } from '@hashloom/interface'
import { untilAborted } from '@hashloom/tasks'
import type { Judgement } from '../invitations/judge.ts'
import type { Application } from '../invitations/request.ts'
import type { Roster } from '../roster/roster.ts'

/** An open database with members, as joining sees it. */
export interface Club {
  readonly address: string
  /** Who this node is in it. */
  identity(): Promise<SigningIdentity>
  /** As of the log now. It is the same object until membership changes. */
  roster(): Promise<Roster>
  /** The blocks without which it cannot be opened. */
  definition(): Promise<Uint8Array[]>
  /** Whether a proof is that of a member's device. */
  check(proof: Uint8Array, challenge: Challenge): Promise<GuardPass | GuardRefusal>
  /** Whether a peer has shown this device a removal that the log does not have. */
  isToldOut(): Promise<boolean>
  /** Judges a request that came at `time`. */
  judge(application: Application, time: number): Promise<Judgement>
  /** The same, but if it is open and this device may, it admits it in that commit. */
  consider(application: Application, time: number): Promise<Judgement>
  /** Adds a device of this node's person. */
  enrol(card: Card): Promise<void>
  /** Removes one. */
  removeDevice(publicKey: string): Promise<void>
  /** Calls `listener` after entries about membership have come. Returns the function that ends this. */
  onChange(listener: () => void): () => void
  /** Raises `error` on the database's handles. */
  report(error: unknown): void
}

/** Resolves once `test` holds, which is tried at each change of membership. */
export async function until(club: Club, test: () => Promise<boolean>, signal: AbortSignal): Promise<void> {
  for (;;) {
    let stop = (): void => {}
    const changed = new Promise<void>((resolve) => {
      stop = club.onChange(resolve)
    })
    try {
      if (await test()) return
      await untilAborted(changed, signal)
    } finally {
      stop()
    }
  }
}
