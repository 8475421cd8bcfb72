// The rules alone, with no log and no cipher, so that thousands of tangled histories fit in a second.
import { expect, test } from 'vitest'
import { Circulation } from '../../packages/db/members/src/keys/circulation.ts'
import { againstControl } from '../../packages/db/members/src/roster/admission.ts'
import { changedBy } from '../../packages/db/members/src/roster/affected.ts'
import { Ledger } from '../../packages/db/members/src/roster/ledger.ts'
import { Roster } from '../../packages/db/members/src/roster/roster.ts'
import { effort } from '../testing/effort.ts'
import { seed, seededBytes } from '../testing/random.ts'

const PEOPLE = ['p0', 'p1', 'p2', 'p3', 'p4']
const ROLES = ['keeper', 'reader', 'writer', 'admin', 'admin', 'admin', 'admin', 'owner']
const deviceOf = (id, kind) => ({
  publicKey: `${id} ${kind}`,
  holdsRoot: kind === 'root',
  exchangeKey: null,
  recoveryKey: null,
})
const grant = (id, role, device = null) => ({ op: 'GRANT', id, role, device, prefix: null })

function ledgerOf(facts) {
  const ledger = new Ledger('founding', grant('p0', 'owner', deviceOf('p0', 'root')))
  for (const fact of facts) ledger.add(fact.digest, fact)
  return ledger
}

const rosterOf = (ledger, facts) =>
  new Roster(
    ledger,
    facts.map(({ digest }) => ledger.entry(digest)),
  )
const summary = (roster) =>
  PEOPLE.map((id) => roster.person(id)).map(
    (person) =>
      person && [
        person.role,
        person.unconfirmed,
        person.seats.map(({ device, unconfirmed }) => device.publicKey + unconfirmed).sort(),
      ],
  )

/** Admitted acts, each by anybody on any parents. */
function history(label) {
  const dice = new Uint16Array(seededBytes(8000, label).buffer)
  let thrown = 0
  const below = (bound) => dice[thrown++ % dice.length] % bound
  const pick = (list) => list[below(list.length)]
  const [facts, ledger] = [[], ledgerOf([])]
  for (let tries = 0; facts.length < 22 && tries < 250; tries++) {
    const parents =
      facts.length === 0
        ? []
        : [...new Set([pick(facts.slice(-3)), pick(below(2) ? facts : facts.slice(-3))].slice(below(2)))]
    if (below(5) === 0 && facts.length > 0) parents.splice(0, 2, pick(facts))
    const seen = rosterOf(ledger, parents)
    const author = pick(seen.members())
    const writer = pick(author.seats)?.device.publicKey ?? `${author.id} root`
    const id = pick(PEOPLE)
    const device = deviceOf(id, pick(['root', 'phone']))
    const control = pick([
      grant(id, pick(ROLES), device),
      grant(id, pick(ROLES), seen.person(id) ? null : device),
      { op: 'DEVICE', id, device },
      { op: 'REMOVE', id },
      { op: 'DROP', id, publicKey: `${id} phone` },
    ])
    if (againstControl(seen, { id: author.id, publicKey: writer }, control, true) !== undefined) continue
    const ancestors = new Set(parents.flatMap((parent) => [parent, ...parent.ancestors]))
    const time = 1 + Math.max(0, ...parents.map(({ time }) => time))
    const digest = `${below(1000)} ${facts.length}`
    const byOwner = seen.roleOf(author.id, writer) === 'owner'
    facts.push({
      author: author.id,
      writer,
      digest,
      time,
      parents: parents.map(({ digest }) => digest),
      control,
      ancestors,
      byOwner,
    })
    ledger.add(digest, facts.at(-1))
  }
  return { facts, ledger, below }
}

const HISTORIES = Number(process.env.HASHLOOM_HISTORIES ?? effort(250, 20_000))
const properties = []
/** `check` gives the number of cases that it has met in one history. */
const property = (name, check) => properties.push({ name, check, cases: 0 })
const same = (a, b, label) => JSON.stringify(a) === JSON.stringify(b) || expect(a, label).toEqual(b)

/** A write by each device after each act, which only the acts in `later` have seen. */
function* writesIn(facts, ledger) {
  for (const [index, fact] of facts.entries()) {
    const witness = facts[(index * 7 + 3) % facts.length]
    const later = facts.filter(
      (other) => other.ancestors.has(fact) && (other === witness || other.ancestors.has(witness)),
    )
    const acts = new Set(later.map(({ digest }) => ledger.entry(digest).act))
    const seen = rosterOf(ledger, [fact])
    for (const { id, seats } of seen.members()) {
      for (const { device } of seats) {
        yield {
          fact,
          later,
          subject: { author: id, writer: device.publicKey, seen: seen.acts, precedes: (act) => acts.has(act) },
        }
      }
    }
  }
}

property(
  'the members do not depend on the order in which acts arrive, and no owner is ever lost',
  ({ facts, ledger, below }, label) => {
    const reordered = facts
      .map((fact) => [fact.ancestors.size * 99 + below(99), fact])
      .sort(([a], [b]) => a - b)
      .map(([, fact]) => fact)
    const roster = rosterOf(ledger, facts)
    same(summary(rosterOf(ledgerOf(reordered), facts)), summary(roster), label)
    const last = ledger.entry(facts.at(-1).digest)
    const earlier = new Roster(ledger, last.parents)
    earlier.members()
    same(summary(new Roster(ledger, [last], earlier)), summary(new Roster(ledger, [last])), label)
    const owners = facts.filter(({ control }) => control.role === 'owner').map(({ control }) => control.id)
    for (const id of ['p0', ...owners])
      same([roster.person(id).role, roster.person(id).unconfirmed], ['owner', false], label)
    for (const { id, role } of roster.members()) if (role === 'owner') expect(['p0', ...owners]).toContain(id)
    return 1
  },
)

property(
  'once an owner has removed somebody, nothing that the removal had not seen them do gives or takes a role',
  ({ facts, ledger }, label) => {
    let cases = 0
    for (const removal of facts.filter(({ control, byOwner }) => control.op === 'REMOVE' && byOwner)) {
      const { id } = removal.control
      if (facts.some(({ control }) => control.id === id && control.role === 'owner')) continue
      // With all that descends from them, since others may have built on those acts of their own free will.
      const late = facts.filter(
        (fact) => fact.author === id && !removal.ancestors.has(fact) && !fact.ancestors.has(removal),
      )
      const others = facts.filter((fact) => !late.some((act) => act === fact || fact.ancestors.has(act)))
      const own = late.filter((act) => [...act.ancestors].every((fact) => others.includes(fact) || late.includes(fact)))
      const [without, withThem] = [rosterOf(ledger, others), rosterOf(ledger, [...others, ...own])]
      same(...[withThem, without].map((roster) => PEOPLE.map((id) => roster.person(id)?.role)), label)
      for (const { subject } of writesIn(others, ledger)) {
        same(withThem.judge.standing(subject)?.role, without.judge.standing(subject)?.role, label)
      }
      cases += own.length
    }
    return cases
  },
)

property(
  'whoever is shut out and not let in again has no say, by any entry that their removal had not seen',
  ({ facts, ledger }, label) => {
    const roster = rosterOf(ledger, facts)
    let cases = 0
    for (const { fact, later, subject } of writesIn(facts, ledger)) {
      const removals = facts.filter(
        ({ control: { op, id, publicKey } }) =>
          id === subject.author && (op === 'REMOVE' || (op === 'DROP' && publicKey === subject.writer)),
      )
      const unseen = removals.filter(
        (removal) => removal !== fact && !fact.ancestors.has(removal) && !later.includes(removal),
      )
      const isOwner = roster.person(subject.author)?.role === 'owner'
      if (!unseen.some(({ byOwner, control }) => byOwner && (control.op === 'DROP' || !isOwner))) continue
      if (unseen.every(({ author }) => author !== subject.author))
        same(roster.judge.standing(subject), undefined, label)
      cases++
    }
    return cases
  },
)

property(
  'a new act changes the standing of no write that the index is not told to judge again',
  ({ facts, ledger }, label) => {
    const [before, after] = [rosterOf(ledger, facts.slice(0, -1)), rosterOf(ledger, facts)]
    const changed = [...changedBy(ledger.entry(facts.at(-1).digest).act, after)]
    const told = (roster, subject) => roster.judge.standing(subject)?.grants.map(({ number }) => number)
    let cases = 0
    for (const { subject } of writesIn(facts.slice(0, -1), ledger)) {
      if (changed.some((act) => act.control.id === subject.author && !subject.precedes(act))) cases++
      else same(told(after, subject), told(before, subject), label)
    }
    return cases
  },
)

property(
  'whoever knows of all that an epoch must descend from gives it to nobody whom its writer had seen removed',
  ({ facts, ledger, below }, label) => {
    let cases = 0
    for (let round = 0; round < 6; round++) {
      const some = () => facts.filter(() => below(6) === 0)
      const writer = rosterOf(ledger, some())
      const known = facts.filter(({ digest }) => writer.has(ledger.entry(digest).act))
      const circulation = new Circulation(writer)
      const cuts = known.filter(({ digest }) => circulation.cuts.includes(ledger.entry(digest).act))
      const giver = rosterOf(ledger, [...cuts, ...some()])
      const further = facts.filter(
        ({ digest }) => giver.has(ledger.entry(digest).act) && !writer.has(ledger.entry(digest).act),
      )
      for (const [id, key] of PEOPLE.flatMap((id) => [
        [id, `${id} root`],
        [id, `${id} phone`],
      ])) {
        const tag = ledger.tag(id, key)
        const about = facts.filter(
          ({ control }) => control.id === id && (control.op === 'REMOVE' || control.publicKey === key),
        )
        const removals = about.filter((fact) => known.includes(fact))
        if (removals.length === 0 || circulation.readers.has(tag)) continue
        // Unless it was let in again by somebody who knew, which the writer may not have heard of, or took for void.
        const readmits = ({ control, ancestors }) =>
          control.id === id &&
          (control.role === 'owner' ||
            (/GRANT|DEVICE/.test(control.op) && about.some((removal) => ancestors.has(removal))))
        if ([...known, ...further].some(readmits)) continue
        same(new Circulation(giver).readers.has(tag), false, label)
        cases++
      }
    }
    return cases
  },
)

test('each property holds in every history', () => {
  for (let index = 0; index < HISTORIES; index++) {
    const made = history(`roster ${seed} ${index}`)
    for (const one of properties) one.cases += one.check(made, `${one.name}: history ${index}`)
  }
  for (const { name, cases } of properties) expect(cases, name).toBeGreaterThan(HISTORIES / 10)
}, 3_600_000)
