/** The keys that say how calculations are carried out, whatever their method. */
export const campaignKeys = {};
