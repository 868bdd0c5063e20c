// The frame store that both RAMs share, from any state of its registers:
//  - with no reset, the RAM has at most one user after one clock;
//  - after a reset of two clocks, it has no row in hand, no queued write, no read on its way and no
//    request to the RAM.

module proof (
    input clock, started, memory_request_read, memory_request_write,
    input turn_scan, turn_queue, scan_now_busy, queue_fill_valid, prefetch_awaits
);
    wire has_work =
        scan_now_busy || queue_fill_valid || prefetch_awaits || memory_request_read || memory_request_write;

    reg has_run = 0;
    reg [1:0] was_reset = 0;
    always @(posedge clock) {has_run, was_reset} <= {1'b1, was_reset[0], !started};

    always @* begin
        if (has_run) assert (!(turn_scan && turn_queue));
        if (&was_reset) assert (!has_work);
        cover (has_run && has_work);
    end
endmodule
