import { styleText } from 'node:util'

/** Text from a jar or a service must not move the cursor or start a new line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  })
}

/** One word for a POSIX shell. */
export function quote(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`
}

export function bold(text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? styleText('bold', text) : text
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`
}

/** Replaces the line of progress. A pipe or a log gets none. */
export function showProgress(text: string): void {
  const { stderr } = process
  if (stderr.isTTY) stderr.write(`\r${printable(text).slice(0, (stderr.columns || 80) - 1)}\x1b[K`)
}

export function print(lines: readonly string[]): void {
  showProgress('')
  process.stdout.write(`${lines.join('\n')}\n`)
}
