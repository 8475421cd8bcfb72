// With which role an entry counts. Nothing here reads a clock or a table: each answer follows from a set of acts and
// from which of them had seen which. docs/formats/members.md states the same rules in words.
import { atLeast, ROLES, type Role } from '../roles.ts'
import type { ActSet } from './act-set.ts'
import type { Change, Drop, Enrolment, Grant, Removal } from './controls.ts'
import { type Act, type Ledger, newest, sees } from './ledger.ts'

/** An entry that is judged, or one that would be written now. */
export interface Subject {
  readonly author: string
  /** Undefined asks about the person, as if they used their root key. */
  readonly writer: string | undefined
  /** The acts among its ancestors. */
  readonly seen: ActSet
  /** Whether an act has it among its ancestors. Such an act came later, and takes nothing from it. */
  precedes(act: Act): boolean
}

export interface Standing {
  /** The least of the grants' roles. */
  readonly role: Role
  /** Those that it was written under, and those made beside it. Each has to allow what it does. */
  readonly grants: readonly Act<Grant>[]
}

/** All the acts that concern one person. */
export interface History {
  readonly grants: readonly Act<Grant>[]
  readonly removals: readonly Act<Removal>[]
  readonly drops: readonly Act<Drop>[]
  /** Also the grants that bring a device. */
  readonly enrolments: readonly Act<Pick<Enrolment, 'device'> & Change>[]
}

/**
 * Whose acts can undo whose: only a more senior one's, so that no two can remove each other and every question has an
 * end. It follows from an entry's ancestors alone. An owner's root key comes first, then an owner's linked devices, then
 * admins in the order of their appointment, and then all others.
 */
interface Post {
  /** Sorts the most senior first. */
  readonly seniority: string
  readonly holdsRoot: boolean
  /** The grant that makes an owner or an admin. */
  readonly appointment: Act<Grant> | undefined
}

const OWNER = '0'
const OWNERS_DEVICE = '1'
const ADMIN = '2'
const OTHER = '3'

/** Judges entries by one set of acts. */
export class Judge {
  readonly #ledger: Ledger
  readonly #acts: ActSet
  readonly #histories: Map<string, History>
  /** A post follows from the act's ancestors alone, so all judges of a ledger share these. */
  readonly #posts: Map<Act, Post>
  readonly #counting: Map<Act, boolean>

  /** `earlier` has judged by the same acts but one, which has seen all the others and concerns at most `changed`. */
  constructor(ledger: Ledger, acts: ActSet, earlier?: Judge, changed = '') {
    this.#histories = new Map(earlier ? earlier.#histories : [])
    this.#histories.delete(changed)
    this.#counting = new Map(earlier ? earlier.#counting : [])
    this.#posts = ledger.posts as Map<Act, Post>
    this.#ledger = ledger
    this.#acts = acts
  }

  history(id: string): History {
    const known = this.#histories.get(id)
    if (known) return known
    const acts = this.#ledger.changes.get(id)?.filter(({ number }) => this.#acts.has(number)) ?? []
    const those = (op: Change['op']): never[] => acts.filter(({ control }) => control.op === op) as never[]
    const enrolments = acts.filter(({ control }) => 'device' in control && control.device !== null) as never[]
    const history = { grants: those('GRANT'), removals: those('REMOVE'), drops: those('DROP'), enrolments }
    // Anybody can have a stranger's id asked about.
    if (acts.length > 0) this.#histories.set(id, history)
    return history
  }

  /** Undefined if the author was no member, or a removal of them or of their device has not seen the entry. */
  standing(subject: Subject): Standing | undefined {
    return this.#standing(subject, false)
  }

  /** Whether a removal of this device is in force, so that it can never come back. */
  isDropped(subject: Subject): boolean {
    const post = this.#post(subject)
    return this.#isDropped(subject, post, this.#undoer(post, false))
  }

  /**
   * Whether somebody who knew of each of these removals has let its subject in all the same. To answer one that is void
   * answers all from the same device and appointment: or a former admin, by back-dating, could put others on hold for ever.
   */
  areAnswered(removals: readonly Act[], answers: readonly Act[]): boolean {
    const isLike = (one: Act, other: Act): boolean =>
      one.tag === other.tag &&
      one.control.op === other.control.op &&
      this.#postOf(one).appointment === this.#postOf(other).appointment
    const dismisses = (answer: Act, removal: Act): boolean =>
      !sees(removal, answer) &&
      removals.some((other) => sees(answer, other) && isLike(removal, other) && !this.#countedFor(answer, other))
    return removals.every((removal) => answers.some((answer) => sees(answer, removal) || dismisses(answer, removal)))
  }

  /** With `bySeniors`, only the acts of more senior posts are looked at. */
  #standing(subject: Subject, bySeniors: boolean): Standing | undefined {
    const { grants, removals } = this.history(subject.author)
    const post = this.#post(subject)
    const { appointment } = post
    const undoes = this.#undoer(post, bySeniors)
    if (subject.writer !== undefined && (!this.#isEnrolled(subject) || this.#isDropped(subject, post, undoes))) {
      return undefined
    }
    if (appointment?.control.role === 'owner') {
      return { role: post.holdsRoot ? 'owner' : 'admin', grants: [appointment] }
    }

    const cuts = removals.filter((removal) => !subject.precedes(removal) && undoes(removal))
    // An admin's role is for owners to change, so a grant that another admin made beside the appointment is passed over.
    const applies = (grant: Act): boolean =>
      this.#postOf(grant).seniority === OWNER ||
      ((!appointment || (!bySeniors && sees(grant, appointment))) && this.counts(grant))
    const live = grants.filter((grant) => !subject.precedes(grant) && cuts.every((cut) => sees(grant, cut)))
    const inForce: Act<Grant>[] = []
    const replacing: Act<Grant>[] = []
    // Newest first, so that the grants which were replaced long ago need not be judged.
    for (const grant of live.reverse()) {
      if (replacing.some((later) => sees(later, grant)) || !applies(grant)) continue
      inForce.push(grant)
      if (sees(subject, grant)) replacing.push(grant)
    }
    if (replacing.length === 0) return undefined
    const most = ROLES.indexOf(appointment ? 'admin' : 'writer')
    const least = inForce.reduce((rank, { control }) => Math.min(rank, ROLES.indexOf(control.role)), most)
    return { role: ROLES[least]!, grants: inForce }
  }

  /** Whether an act that takes an admin's rights counts. */
  counts(act: Act): boolean {
    let counts = this.#counting.get(act)
    if (counts === undefined) {
      counts = this.#postOf(act).seniority === OWNER || atLeast(this.#standing(subjectOf(act), true)?.role, 'admin')
      this.#counting.set(act, counts)
    }
    return counts
  }

  /** Whether a removal counts, and reaches this post. A junior's does if it has seen the appointment, and so its end. */
  #undoer({ seniority, appointment }: Post, bySeniors: boolean): (act: Act) => boolean {
    return (act) =>
      (this.#postOf(act).seniority < seniority || (!bySeniors && !!appointment && sees(act, appointment))) &&
      this.counts(act)
  }

  #isDropped(subject: Subject, post: Post, undoes: (act: Act) => boolean): boolean {
    const { drops, removals } = this.history(subject.author)
    const isOwner = post.seniority <= OWNERS_DEVICE
    // Or somebody who was removed could take back, by disowning a device, what the remover had seen it do.
    const isLate = (drop: Act): boolean =>
      !isOwner && removals.some((removal) => !sees(removal, drop) && !sees(drop, removal) && undoes(removal))
    return (
      !post.holdsRoot &&
      drops.some((drop) => {
        if (drop.control.publicKey !== subject.writer || subject.precedes(drop)) return false
        return drop.author === subject.author ? !isLate(drop) : undoes(drop)
      })
    )
  }

  /** Somebody who is admitted again does not bring back the linked devices that they had before the removal. */
  #isEnrolled(subject: Subject): boolean {
    const { enrolments, removals } = this.history(subject.author)
    const seen = enrolments.filter((act) => sees(subject, act))
    const past = removals.filter(
      (removal) =>
        seen.some((act) => act.control.op === 'GRANT' && sees(act, removal)) && this.#countedFor(subject, removal),
    )
    return seen.some((act) => {
      const { publicKey, holdsRoot } = act.control.device
      return publicKey === subject.writer && (holdsRoot || past.every((removal) => sees(act, removal)))
    })
  }

  /** Whether an ancestor of the subject counted, by all that the subject had seen. That never changes. */
  #countedFor({ seen }: Pick<Subject, 'seen'>, act: Act): boolean {
    if (this.#postOf(act).seniority === OWNER) return true
    if (seen === this.#acts) return this.counts(act)
    const judges = this.#ledger.judges as WeakMap<ActSet, Judge>
    const judge = judges.get(seen) ?? new Judge(this.#ledger, seen)
    judges.set(seen, judge)
    return judge.counts(act)
  }

  #postOf(act: Act): Post {
    const post = this.#posts.get(act) ?? (act.number === 0 ? FOUNDING : this.#post(act))
    this.#posts.set(act, post)
    return post
  }

  #post(subject: Omit<Subject, 'precedes'>): Post {
    const { grants, removals, enrolments } = this.history(subject.author)
    const seen = grants.filter((grant) => sees(subject, grant))
    const holdsRoot =
      subject.writer === undefined ||
      enrolments.some((act) => {
        const { publicKey, holdsRoot } = act.control.device
        return holdsRoot && publicKey === subject.writer && sees(subject, act)
      })
    const owner = newest(seen.filter(({ control }) => control.role === 'owner'))
    if (owner) return { seniority: holdsRoot ? OWNER : OWNERS_DEVICE, holdsRoot, appointment: owner }
    const isEnded = (grant: Act): boolean =>
      [...seen, ...removals].some(
        (later) => sees(later, grant) && sees(subject, later) && this.#countedFor(subject, later),
      )
    const appointment = newest(seen.filter((grant) => grant.control.role === 'admin' && !isEnded(grant)))
    return { seniority: appointment ? ADMIN + appointment.order : OTHER, holdsRoot, appointment }
  }
}

const FOUNDING: Post = { seniority: OWNER, holdsRoot: true, appointment: undefined }

function subjectOf(act: Act): Subject {
  return { author: act.author, writer: act.writer, seen: act.seen, precedes: (later) => sees(later, act) }
}
