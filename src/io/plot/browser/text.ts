/** `text` without the characters that XML cannot hold, on one line. */
function printable(text: string): string {
  return text.replace(/\s/g, ' ').replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

/** `text` as the content of an element or a quoted attribute, with its lines kept. */
export function escaped(text: string): string {
  return text
    .split('\n')
    .map(printable)
    .join('\n')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** `text` for a picture. A long one loses its middle, since paths often differ only at their ends. */
export function asLabel(text: string, longest = 32): string {
  const characters = [...printable(text)];
  if (characters.length <= longest) return characters.join('');
  const half = Math.floor(longest / 2);
  return [...characters.slice(0, half - 1), '…', ...characters.slice(-half)].join('');
}
