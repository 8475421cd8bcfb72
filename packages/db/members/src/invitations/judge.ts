// What becomes of a request to join. Admins and keepers judge alike, so a keeper can refuse without an admin.

/** Why a request is refused. */
export interface Refused {
  readonly answer: 'refused'
  readonly code: 'ERR_WITHDRAWN' | 'ERR_USED_UP' | 'ERR_EXPIRED' | 'ERR_DENIED'
  readonly reason: string
}

/**
 * `admitted`: the device is in already. `open`: it may be admitted. `unseen`: an admin has vouched for the invitation,
 * but its entry is not here yet. `unknown`: nothing here speaks for it.
 */
export type Judgement = Refused | { readonly answer: 'admitted' | 'open' | 'unseen' | 'unknown' }

/** How an invitation stands in the log. */
export interface Standing {
  readonly uses: number
  readonly expires: number
  /** The ids of those who came in by it. */
  readonly admitted: readonly string[]
  /** Why it is withdrawn, if it is. */
  readonly withdrawn: string | undefined
}

/** What the log says about a request. */
export interface Facts {
  /**
   * `new` also stands for a member who gains a role or a device by it. `removed` is a person whose removal the
   * invitation does not descend from. `outranks` is a further device of a member whose role is above the invitation's.
   */
  readonly applicant: 'admitted' | 'new' | 'removed' | 'removed device' | 'outranks'
  readonly invitation: Standing | undefined
  /** The device that has vouched for the invitation, and the expiry that it has signed. */
  readonly issuer: 'admin' | 'no admin' | 'unknown'
  readonly expires: number
}

const refuse = (code: Refused['code'], reason: string): Refused => ({ answer: 'refused', code, reason })

export const ISSUER_GONE = 'whoever issued it was removed, or may no longer invite'

export function expired(expires: number): Refused {
  return refuse('ERR_EXPIRED', `the invitation expired at ${new Date(expires).toISOString()}`)
}

/** `time` is when the request came: now, or by a keeper's receipt. */
export function judge({ applicant, invitation, issuer, expires }: Facts, time: number): Judgement {
  const withdrawn = (why: string): Refused => refuse('ERR_WITHDRAWN', `the invitation was withdrawn: ${why}`)
  if (invitation === undefined) {
    if (issuer === 'unknown') return { answer: 'unknown' }
    if (issuer === 'no admin') return withdrawn(ISSUER_GONE)
    return time >= expires ? expired(expires) : { answer: 'unseen' }
  }
  // Only with the invitation in the log, which else may be newer than a removal that has not been heard of here.
  if (applicant === 'admitted') return { answer: 'admitted' }
  if (invitation.withdrawn !== undefined) return withdrawn(invitation.withdrawn)
  if (applicant === 'removed') return withdrawn('you were removed after it was made')
  if (applicant === 'removed device') return refuse('ERR_DENIED', 'this device was removed; link it anew to come back')
  // Or a lost device of an admin would need no more than a reader's invitation.
  if (applicant === 'outranks') {
    return refuse('ERR_DENIED', 'you are a member already; this device gets the database from the one that linked it')
  }
  if (invitation.admitted.length >= invitation.uses) {
    const people = invitation.uses === 1 ? 'one person' : `${invitation.uses} people`
    return refuse('ERR_USED_UP', `the invitation is used up: it was for ${people}`)
  }
  return time >= invitation.expires ? expired(invitation.expires) : { answer: 'open' }
}
