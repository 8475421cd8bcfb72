import type { VNode } from 'preact'
import { onFields, useAction } from '../hooks.ts'
import { Icon } from '../parts/icon.tsx'
import { Problem } from '../parts/text.tsx'
import { hasSecret, setSecret } from '../rpc.ts'

export function SignIn({ refusal, onGiven }: { refusal: Error; onGiven(): void }): VNode {
  const { error, run } = useAction(onGiven)
  // No secret mends a refusal of the page's origin.
  const wantsSecret = refusal.message.includes('Access Denied')
  const problem = !wantsSecret ? refusal : hasSecret() ? 'The daemon does not know this secret.' : undefined
  return (
    <form class="card sign-in" onSubmit={onFields(({ secret }) => run(async () => setSecret(secret!)))}>
      <h1 class="brand">
        <Icon name="logo" /> Hashloom
      </h1>
      {wantsSecret && (
        <>
          <label>
            A secret of API.Authorizations
            <input name="secret" type="password" autocomplete="current-password" required />
          </label>
          <button type="submit" class="primary">
            Sign in
          </button>
        </>
      )}
      <Problem error={error ?? problem} />
    </form>
  )
}
