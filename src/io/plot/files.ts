/** Where a report lies. This file loads quickly: the drawing is in write.ts. */
export const REPORT_FILE = 'report.html';
export const PLOTS_FOLDER = 'plots';

/** How our pictures begin. */
export const SVG_OPENING = '<!-- Drawn by attoprop, which replaces this file. --><svg ';

export function pictureFile(figure: string): string {
  return `${PLOTS_FOLDER}/${figure}.svg`;
}

export function isOfReport(name: string): boolean {
  return name === REPORT_FILE || name.startsWith(`${PLOTS_FOLDER}/`);
}
