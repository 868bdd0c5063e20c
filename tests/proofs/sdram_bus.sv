// The SDRAM's driver never drives the data bus before the chip's mode is loaded, nor while the chip
// answers a READ.
//
// The chip takes a command in the middle of its clock. At a CAS latency of 2 it drives from the
// middle of the next clock until tHZ after the middle of the one after that. tHZ is under half a
// clock, so the two clocks after a READ are the chip's.

module proof (input clock, started, read, write, input [63:0] request);
    wire cs_n, ras_n, cas_n, we_n;
    `DESIGN dut (
        .clock(clock), .started(started), .memory$request({request, write, read}),
        .ram_cs_n(cs_n), .ram_ras_n(ras_n), .ram_cas_n(cas_n), .ram_we_n(we_n)
    );
    (* hierconn *) wire [15:0] \dut.data.buffer.drive ;
    wire drives = |\dut.data.buffer.drive ;
    wire [3:0] command = {cs_n, ras_n, cas_n, we_n};

    reg [1:0] chip_drives = 0;
    reg mode_loaded = 0, has_read = 0;
    always @(posedge clock) begin
        chip_drives <= {chip_drives[0], command == 4'b0101};
        mode_loaded <= mode_loaded || command == 4'b0000;
        has_read <= has_read || chip_drives;
    end

    always @* begin
        // Proved in word_port.sv.
        assume (!(read && write));

        assert (!(drives && (chip_drives || !mode_loaded)));
        cover (has_read && drives);
    end

`ifdef LEMMAS
    (* hierconn *) wire [5:0] \dut.sequencer.now$q , \dut.sequencer.flags$q ;
    (* hierconn *) wire [15:0]
        \dut.sequencer.before_precharge_all.pending , \dut.sequencer.after_precharge_all.pending ,
        \dut.sequencer.after_refresh.pending , \dut.sequencer.after_load_mode.pending ,
        \dut.sequencer.after_activate.pending , \dut.sequencer.after_activate_other.pending ,
        \dut.sequencer.after_precharge_previous.pending ;
    (* hierconn *) wire [43:0] \dut.tiles.first$q , \dut.tiles.second$q ;
    (* hierconn *) wire [2:0] \dut.tiles.change$q ;
    (* hierconn *) wire \dut.tiles.last_was_read$q ;

    wire [5:0] now = \dut.sequencer.now$q ;
    wire refreshed, new_token, overlapping, refresh_due, initialised, awake;
    assign {refreshed, new_token, overlapping, refresh_due, initialised, awake} = \dut.sequencer.flags$q ;
    wire [1:0] first = \dut.tiles.first$q [1:0], second = \dut.tiles.second$q [1:0];
    wire turns_bus = \dut.tiles.change$q [2], last_was_read = \dut.tiles.last_was_read$q ;
    wire [66:0] working = {
        now[2:0], \dut.sequencer.after_load_mode.pending , \dut.sequencer.after_activate.pending ,
        \dut.sequencer.after_activate_other.pending , \dut.sequencer.after_precharge_previous.pending
    };
    wire [18:0] starting = {now[5:4], refreshed, \dut.sequencer.after_refresh.pending };
    wire [33:0] precharging = {
        new_token, now[3], \dut.sequencer.before_precharge_all.pending ,
        \dut.sequencer.after_precharge_all.pending
    };

    always @* begin
        // One token goes round the sequencer, and reaches no access before LOAD MODE.
        assert ($onehot0({working, starting, precharging}));
        if (!mode_loaded && command != 4'b0000) begin
            assert (!initialised && working == 0);
            if (precharging != 0 || (awake && starting == 0)) assert (refresh_due);
        end
        // A write that follows a read is marked.
        assert (first != 2'b11 && second != 2'b11);
        if (first != 0) assert (last_was_read == first[0]);
        if (second[0]) assert (last_was_read || (first[1] && turns_bus));
    end
`endif
endmodule
