import type { Setup, TestFunction } from '@hashloom/conformance-core'
import { type Checks, ok, register, same } from '@hashloom/conformance-core/internal'
import { createIdentity, decodeIdentity, verifyIdentity } from '@hashloom/identity'
import type { IdentityClaim, IdentityProvider } from '@hashloom/interface'

/** Gives a provider with an id of its own each time that it is called. */
export type NewProvider = () => IdentityProvider | Promise<IdentityProvider>

/** A throw refuses too. */
async function refuses(provider: IdentityProvider, claim: IdentityClaim, what: string): Promise<void> {
  const accepted = await (async () => provider.verifyIdentity(claim))().catch(() => false)
  ok(accepted !== true, `it accepts ${what}`)
}

const checks: Checks<NewProvider> = {
  async 'it has a type, and an id that stays the same and is its own'(next) {
    const [provider, other] = [await next(), await next()]
    const id = await provider.getId()
    ok(typeof provider.type === 'string' && provider.type !== '', 'it has no type')
    ok(typeof id === 'string' && id !== '' && id !== '*', `its id is ${JSON.stringify(id)}`)
    same(await provider.getId(), id, 'the id, asked for again')
    ok((await other.getId()) !== id, 'two providers have one id')
  },

  async "another replica accepts the identity of each of an id's devices, from its block alone"(next) {
    const [provider, replica] = [await next(), await next()]
    for (const device of [await createIdentity({ provider }), await createIdentity({ provider })]) {
      await verifyIdentity(await decodeIdentity(device.bytes), [replica])
    }
  },

  async "it refuses a claim to somebody else's id"(next) {
    const [victim, forger] = [await next(), await next()]
    const claim = { ...(await createIdentity({ provider: forger })), id: await victim.getId() }
    for (const judge of [victim, forger]) await refuses(judge, claim, 'a signature by the holder of another id')
  },

  async 'it refuses a signature that was made for another signing key'(next) {
    const provider = await next()
    const [vouched, other] = [await createIdentity({ provider }), await createIdentity({ provider })]
    await refuses(provider, { ...vouched, publicKey: other.publicKey }, 'another signing key')
    await refuses(
      provider,
      { ...other, signatures: { ...other.signatures, publicKey: vouched.signatures.publicKey } },
      "another device's signature",
    )
  },

  async 'it refuses a signature that is empty, cut short or nonsense'(next) {
    const provider = await next()
    const sound = await createIdentity({ provider })
    const { publicKey: signature } = sound.signatures
    for (const publicKey of [
      '',
      signature.slice(0, signature.length >> 1),
      'not a signature',
      '0'.repeat(signature.length),
    ]) {
      await refuses(
        provider,
        { ...sound, signatures: { ...sound.signatures, publicKey } },
        `the signature ${JSON.stringify(publicKey)}`,
      )
    }
  },
}

/** Checks that a provider's identities verify, and that forged ones do not. */
export function testIdentityProvider(test: TestFunction, setup: Setup<NewProvider>): void {
  register(test, 'identity provider', checks, setup)
}
