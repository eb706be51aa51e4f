using Aggregator.Contracts;
using Aggregator.Dispatch;
using Aggregator.Domain;

namespace Aggregator.Studies.Simulation;

/// <param name="tryPublish">Returns whether the broker confirmed the message.</param>
public sealed class SimulatedDispatch(
    MemoryStore store,
    DispatchSettings settings,
    Func<SetpointIssued, bool> tryPublish
) : SimulatedWorker(store)
{
    protected override IEnumerable<bool> Run(LiveState liveState)
    {
        Dispatcher dispatcher = new(liveState, settings);
        while (true)
        {
            var changes = Refresh(liveState);
            dispatcher.Notice(changes, Roots, Now);
            var batch = dispatcher.Next(Now);
            if (batch.IsEmpty)
            {
                DueAt = dispatcher.NextRetry;
                yield return false;
                continue;
            }

            yield return true;
            Store.Commit(batch);
            var isConfirmed = true;
            foreach (var message in batch.Messages())
            {
                yield return true;
                isConfirmed &= tryPublish(message);
            }

            yield return true;
            if (isConfirmed)
            {
                Store.Commit(dispatcher.Published(batch, refused: [], Now));
            }
            else
            {
                dispatcher.NotPublished(batch);
            }

            yield return true;
        }
    }
}
