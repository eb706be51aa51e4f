using Aggregator.Contracts;
using Aggregator.Dispatch;
using Aggregator.Storage.Mirrors;

namespace Aggregator.Scenarios.Simulation;

/// <param name="tryPublish">Returns whether the broker confirmed the message.</param>
internal sealed class SimulatedDispatch(MemoryStore store, DispatchSettings settings, Func<SetpointIssued, bool> tryPublish) : SimulatedWorker(store)
{
    protected override IEnumerable<bool> Run(Mirror mirror)
    {
        Dispatcher dispatcher = new(mirror, settings);
        while (true)
        {
            var changes = Refresh(mirror);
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
