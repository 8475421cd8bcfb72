import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import { encode } from 'uqr'

/** What the largest code holds, at the lowest level of error correction. */
const MAX_BYTES = 2953

export function QrCode({ text }: { text: string }): VNode {
  const code = useMemo(
    () => (new TextEncoder().encode(text).length > MAX_BYTES ? undefined : encode(text, { ecc: 'L', border: 4 })),
    [text],
  )
  if (code === undefined) return <p class="empty">This link is too long for a QR code.</p>
  const squares = code.data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : '')))
  return (
    <svg class="qr" viewBox={`0 0 ${code.size} ${code.size}`} role="img" aria-label="QR code of the link">
      <path d={squares.join('')} />
    </svg>
  )
}
