import type { VNode } from 'preact'
import { onFields } from '../hooks.ts'
import { hasCode } from '../rpc.ts'
import type { Opened } from './sync.tsx'

/** Asks for a database's passwords, if that is what `error` calls for. They are kept only while it is in view. */
export function Unlock({ error, onKeys }: Pick<Opened, 'onKeys'> & { error: Error | undefined }): VNode | null {
  if (!hasCode(error, 'ERR_DECRYPT')) return null
  const give = onFields((fields) => onKeys(Object.fromEntries(Object.entries(fields).filter(([, text]) => text))))
  return (
    <form class="fields" onSubmit={give}>
      <label>
        Password for values
        <input name="password" type="password" autocomplete="off" />
      </label>
      <label>
        Password for whole entries
        <input name="entry-password" type="password" autocomplete="off" />
      </label>
      <button type="submit" class="primary">
        Open
      </button>
    </form>
  )
}
