/** A whole number as text that sorts as the number does: a letter for its length, then its digits in base 36. */
export function sortable(number: number): string {
  const digits = number.toString(36)
  return String.fromCharCode(0x60 + digits.length) + digits
}

/** The number at the start of `text`, as `sortable` wrote it. */
export function fromSortable(text: string): number {
  return Number.parseInt(text.slice(1, 1 + text.charCodeAt(0) - 0x60), 36)
}
