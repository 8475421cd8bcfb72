import { decodeEntry, entryVerifier } from '@hashloom/entry'
import { didKeyVerifier, identityResolver } from '@hashloom/identity'
import { HashloomError, type Operation, type Replica } from '@hashloom/interface'
import type { Author } from '../roster/admission.ts'
import { type Control, isControl, readControl } from '../roster/controls.ts'

/** An entry about membership whose signature is good, and whose ancestors may be unknown. */
export interface LooseAct {
  readonly hash: string
  readonly author: Author
  readonly control: Control
}

/** The block of an entry in the log, and that of its writer's identity. */
export async function blocksOf(log: Replica, hash: string): Promise<Uint8Array[]> {
  const entry = await log.get(hash)
  const identity = entry && (await log.block(entry.identity))
  return entry && identity ? [entry.bytes, identity] : []
}

/** Reads what `blocksOf` gives, from anybody. */
export async function readLoose(
  address: string,
  [block, identity]: readonly Uint8Array[],
): Promise<LooseAct | undefined> {
  const nowhere = { get: () => Promise.reject(new HashloomError('ERR_NOT_FOUND', 'the identity was not sent')) }
  const identities = identityResolver(nowhere, { identityProviders: [didKeyVerifier] })
  const verifier = entryVerifier(identities)
  try {
    await identities.add(identity!)
    const entry = await decodeEntry(block!)
    const [writer] = await verifier.verify([entry], { id: address })
    const operation = entry.payload as Operation
    if (writer === undefined || writer instanceof HashloomError || !isControl(operation)) return undefined
    const control = await readControl(operation)
    const author = { id: writer.id, publicKey: writer.publicKey }
    return typeof control === 'string' ? undefined : { hash: entry.hash, author, control }
  } catch {
    return undefined
  } finally {
    verifier.close()
  }
}
