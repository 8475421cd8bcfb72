import type { VNode } from 'preact'

const PATHS = {
  logo: 'M10 3 7 21M17 3l-3 18M4 9h17M3 15h17',
  overview: 'M4 4v16h16M8 15l4-6 3 3 5-7',
  directory: 'M3 5h6l2 3h10v11H3z',
  file: 'M6 3h8l5 5v13H6zM14 3v5h5',
  pin: 'M8 3h8M9 3v7l-3 5h12l-3-5V3M12 15v6',
  database: 'M4 6c0-4 16-4 16 0s-16 4-16 0v12c0 4 16 4 16 0V6M4 12c0 4 16 4 16 0',
  drive: 'M3 13l3-8h12l3 8v6H3zM3 13h18M7 16h1',
  person: 'M12 4a4 4 0 1 0 .01 0M4 21c0-8 16-8 16 0',
}

export type IconName = keyof typeof PATHS

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  )
}
