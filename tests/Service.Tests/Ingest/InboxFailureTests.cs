using Aggregator.Domain;
using Aggregator.Ingest;
using Microsoft.Extensions.DependencyInjection;

namespace Aggregator.Service.Tests;

public sealed class InboxFailureTests
{
    [Theory]
    [InlineData(typeof(InsufficientMemoryException))]
    [InlineData(typeof(InvalidOperationException))]
    public async Task A_failure_of_the_service_itself_rejects_no_message(Type failure)
    {
        await using var service = await TestService.StartAsync(TestService.InboundOnly);
        var clock = new FailingClock { Failure = (Exception)Activator.CreateInstance(failure) };
        await using var inbox = ActivatorUtilities.CreateInstance<Inbox>(service.Services, clock);

        await Assert.ThrowsAsync<StorageUnavailableException>(() => inbox.SubmitAsync([Start()], null, Cancel));

        Assert.Empty(await inbox.SubmitAsync([Start()], null, Cancel));
        Assert.Single(await service.RowsAsync<SessionRecord>());
        Assert.Empty(await service.RowsAsync<RejectionRecord>());
    }

    /// <summary>The inbox times each batch, so this makes the next one fail.</summary>
    private sealed class FailingClock : TimeProvider
    {
        public Exception? Failure { get; set; }

        public override DateTimeOffset GetUtcNow() => Now;

        public override long GetTimestamp()
        {
            if (Failure is not { } failure)
            {
                return base.GetTimestamp();
            }

            Failure = null;
            throw failure;
        }
    }
}
