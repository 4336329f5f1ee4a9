/** What `compare`, `rabbit` and `attosecond` have left in a folder. */
import { join } from 'node:path';
import { isResult } from '../io/folder/holdings.js';
import type { Figure } from '../io/plot/browser/figure.js';
import type { ReportBody } from '../io/plot/page.js';
import { type AnalysisRecord, readRecord } from '../analysis/analysis.js';
import type { AnalysisName } from '../run/folder/layout.js';
import { attosecondFigures, rabbitFigures } from './attosecond.js';
import { compareFigures } from './compare.js';

const SECTIONS: Record<
  AnalysisName,
  { title: string; figures: (folder: string, record: AnalysisRecord) => Figure[] }
> = {
  compare: { title: 'Comparison with a measurement', figures: compareFigures },
  rabbit: { title: 'RABBIT', figures: rabbitFigures },
  attosecond: { title: 'Attosecond pulse', figures: attosecondFigures },
};

/** @param folders where to look for each analysis, in turn. */
export function analysisReport(folders: readonly string[]): ReportBody {
  const parts = Object.entries(SECTIONS).flatMap(([name, { title, figures }]) => {
    const folder = folders.find((each) => isResult(join(each, `${name}.json`)));
    if (folder === undefined) return [];
    const record = readRecord(join(folder, `${name}.json`), name);
    return [{ title, record, figures: figures(folder, record) }];
  });
  return {
    warnings: parts.flatMap(({ record }) => record.warnings),
    tables: parts.map(({ title, record }) => ({
      title,
      rows: record.findings,
      isFolded: record.findings.length > 24,
    })),
    figures: parts.flatMap(({ figures }) => figures),
  };
}
