import { GLOBAL_OPTIONS, namesOf, Registry, TOPICS } from '@hashloom/commands/internal'
import { expect, onTestFinished, test } from 'vitest'
import { UNSERVED } from '../../packages/apps/rpc/src/routes.ts'
import { createKubo } from '../peers/kubo.ts'

/** The daemon is not one of the shared commands. */
const ELSEWHERE = ['daemon']

test('every command and flag of a live Kubo is honoured, or refused by name', async () => {
  const kubo = createKubo()
  onTestFinished(kubo.remove)
  const ours = await new Registry(TOPICS).all()
  const unaccounted = []

  function visit({ Name, Options, Subcommands }, parent) {
    const name = `${parent} ${Name}`.trim()
    if (ELSEWHERE.includes(name) || name.replaceAll(' ', '/') in UNSERVED) return
    if (!ours.has(name)) return void unaccounted.push(name)
    const { options, run } = ours.get(name)
    const known = Object.entries({ ...GLOBAL_OPTIONS, ...options }).flatMap(([each, option]) => namesOf(each, option))
    const missing = Options.flatMap(({ Names }) => Names).filter((flag) => !known.includes(flag))
    if (run && missing.length > 0) unaccounted.push(`${name}: ${missing.join(', ')}`)
    for (const each of Subcommands) visit(each, name)
  }

  const { Subcommands } = JSON.parse(kubo.text('commands', '--enc=json'))
  expect(Subcommands.length).toBeGreaterThan(30)
  for (const each of Subcommands) visit(each, '')
  expect(unaccounted, unaccounted.join('; ')).toEqual([])
})
