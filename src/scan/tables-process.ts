/** The process in which `writeTablesApart` has the tables of a scan written. */
import { InputError, messageOf } from '../core/errors.js';
import { loadAll } from '../run/catalogue.js';
import { type TablesAnswer, type TablesRequest, writeTables } from './tables.js';

async function answer(request: TablesRequest): Promise<TablesAnswer> {
  try {
    await loadAll();
    return { faults: await writeTables(...request) };
  } catch (error) {
    if (!(error instanceof InputError)) return { failure: messageOf(error) };
    return { refusal: [error.problem, error.remedy, error.place] };
  }
}

process.once('message', (request: TablesRequest) => {
  void answer(request).then((reply) => process.send?.(reply, () => process.disconnect()));
});
