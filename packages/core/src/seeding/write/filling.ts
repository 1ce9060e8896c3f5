import type { Records } from '../draw/index.ts';
import type { ParentChooser } from '../parents/chooser.ts';
import type { WantedRecords } from '../parents/wanted.ts';
import type { Store } from '../store.ts';
import type { Account } from './account.ts';
/** What the writing of one table works with. */
export interface TableFill {
  readonly store: Store;
  readonly account: Account;
  readonly chooser: ParentChooser;
  readonly records: Records;
  readonly wanted: WantedRecords;
}
