import { type Access, capabilitiesAccess, ipfsAccess, orbitdbAccess } from '@hashloom/access'
import { type AccessSubject, testAccessController, testIdentityProvider, testStoreType } from '@hashloom/conformance'
import { didKeyProvider, publicKeyProvider } from '@hashloom/identity'
import type { AccessController, IdentityProvider, StoreType } from '@hashloom/interface'
import { type Counter, counter } from '@hashloom/stores'
import { describe, expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { broken, type Fault, finds } from '../../conformance-core/test/failures.ts'
import { counting, SUBJECTS } from './subjects.ts'

let keys = 0
const newKey = () => seededBytes(32, keys++)

describe.each([publicKeyProvider, didKeyProvider])('%o', (provider) =>
  testIdentityProvider(test, () => () => provider(newKey())),
)

test.each<Fault<IdentityProvider>>([
  ['accepts anything', /nonsense/, () => ({ verifyIdentity: () => true })],
  ['has one id for all', /its own/, () => publicKeyProvider(seededBytes(32))],
  [
    'checks with its own key, not the claimed one',
    /somebody else/,
    (s) => ({ verifyIdentity: async (claim) => s.verifyIdentity({ ...claim, id: await s.getId() }) }),
  ],
  [
    'signs the id alone',
    /another signing key/,
    (s) => ({
      signIdentity: () => s.signIdentity('ab'),
      verifyIdentity: (claim) =>
        s.verifyIdentity({ ...claim, publicKey: 'a', signatures: { ...claim.signatures, id: 'b' } }),
    }),
  ],
])('the identity suite fails a provider that %s', async (_, check, replace) => {
  expect(
    await finds(check, (test) => testIdentityProvider(test, () => () => broken(publicKeyProvider(newKey()), replace))),
  ).toBe(true)
})

const change: AccessSubject<Access>['change'] = (access, ids, random) =>
  access[random(3) === 0 ? 'revoke' : 'grant'](random(4) === 0 ? 'admin' : 'write', ids[random(ids.length)]!)

describe('ipfs', () => testAccessController(test, () => ({ type: ipfsAccess })))
describe.each([capabilitiesAccess, orbitdbAccess])('$type', (type) =>
  testAccessController(test, () => ({ type, change })),
)

test.each<Fault<AccessController>>([
  ['admits anyone', /stranger/, () => ({ canAppend: () => true, screen: undefined })],
  [
    'checks only its own writes',
    /stranger/,
    (s) => ({ canAppend: () => true, screen: undefined, canWrite: (entry, _, state) => s.canAppend(entry, state) }),
  ],
  [
    'reads the clock',
    /clock/,
    (s) => {
      const deadline = Date.now() + 86_400_000
      return { canAppend: (entry, state) => Date.now() < deadline && s.canAppend(entry, state) }
    },
  ],
  [
    'depends on the order of arrival',
    /any order/,
    () => ({
      screen: undefined,
      canAppend: () => true,
      record: async (entry, state) =>
        (await state.table('first').get(String(entry.clock.time))) === undefined
          ? state.table('first').set(String(entry.clock.time), entry.hash)
          : undefined,
      counts: async (entry, _, state) => (await state.table('first').get(String(entry.clock.time))) === entry.hash,
    }),
  ],
  [
    'trips over an odd value',
    /odd operations/,
    () => ({
      record: async ({ operation }, state) => state.table('sum').set('', String(BigInt(operation!.value as number))),
    }),
  ],
])('the access suite fails a controller that %s', async (_, check, replace) => {
  const type = {
    type: 'broken',
    open: async (context: Parameters<typeof ipfsAccess.open>[0]) =>
      broken<AccessController>(await ipfsAccess.open(context), replace),
  }
  expect(await finds(check, (test) => testAccessController(test, () => ({ type })))).toBe(true)
})

describe.each(Object.entries(SUBJECTS))('%s', (_, subject) => testStoreType(test, () => subject))

const total = (next: (sum: number, step: number, counts: boolean) => number): Partial<StoreType<Counter>> => ({
  async index({ operation, counts }, state) {
    const table = state.table<string>('total')
    await table.set('', String(next(Number((await table.get('')) ?? 0), operation.value as number, counts)))
  },
})

test.each<Fault<StoreType<Counter>>>([
  ['depends on the order of arrival', /any order/, () => total((sum, step) => (sum * 3 + step) % 1000)],
  ['ignores a revocation', /revocation/, () => total((sum, step, counts) => sum + (counts ? step : 0))],
  ['takes any value', /odd operations/, () => ({ effect: ({ value }) => ({ value }) })],
  [
    'keeps its state in memory',
    /opened again/,
    (s) => ({
      create(db) {
        let sum = 0
        return {
          ...s.create(db),
          value: async () => sum,
          async inc(step = 1) {
            sum += step
            return ''
          },
        }
      },
    }),
  ],
  ['has a method called close', /names/, (s) => ({ create: (db) => ({ ...s.create(db), close() {} }) })],
])('the store type suite fails a type that %s', async (_, check, replace) => {
  expect(
    await finds(check, (test) => testStoreType(test, () => ({ ...counting, type: broken(counter, replace) }))),
  ).toBe(true)
})
