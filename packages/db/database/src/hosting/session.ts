import type { AccessHandle, AccessSession, StoreContext } from '@hashloom/interface'
import { CALLER, type Caller } from '../handles/caller.ts'

const IN_THE_CLEAR = { id: '' }

export function sessionOf(
  caller: Caller,
  store: StoreContext,
  handle: AccessHandle,
  blocks: AccessSession['blocks'],
): AccessSession & { [CALLER]: Caller } {
  const { database, interpreter, options } = caller
  const { view } = database
  return {
    ...handle,
    [CALLER]: caller,
    store,
    blocks,
    log: caller.log,
    identity: caller.signer,
    passive: options.anyType === true && options.sync === false,
    settings: view.index.settings(IN_THE_CLEAR),
    changeSettings: (work) => database.log.transact(({ index }) => work(index.settings(IN_THE_CLEAR))),
    keysOf: (operation) => interpreter.type.effect(operation)?.keys ?? [],
    write: (steps, abort) => caller.appendOwn({ steps }, abort),
    async *leftOut(abort) {
      await caller.state()
      for await (const seq of view.index.leftOut(0, abort)) {
        await caller.step()
        const reading = await interpreter.open(await view.log.loadAt(seq))
        if (reading) yield { ...reading, hash: reading.entry.hash }
      }
    },
  }
}
