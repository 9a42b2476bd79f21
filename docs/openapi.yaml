openapi: 3.0.3
info:
  title: TradeGuard
  version: '1'
  description: 'Send `Authorization: Token …` with a token from your account page.
    Money and prices are strings. Every error is a `Refusal`. Another firm''s things
    are 404, and a missing right is 403.'
paths:
  /api/v1/account-figures/:
    get:
      operationId: get_account_figures
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditLiveAccounts'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Your accounts by name, with their live figures, levels and blocks.
  /api/v1/accounts/:
    get:
      operationId: accounts_list
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsAccounts'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Your accounts, with their places in the tree, their versions and the
        limits that are set.
  /api/v1/accounts/{name}/:
    get:
      operationId: get_accounts_name
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditLiveAccount'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: An account's live figures, levels and blocks.
  /api/v1/accounts/{name}/flatten/:
    get:
      operationId: get_accounts_name_flatten
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      parameters:
      - in: query
        name: band
        schema:
          type: string
          format: decimal
          default: '1.00'
        description: How far from the mark a future may trade, in percent
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: query
        name: option_band
        schema:
          type: string
          format: decimal
          default: '10.00'
        description: How far from the mark an option may trade, in percent
      - in: query
        name: rest
        schema:
          type: boolean
          default: false
        description: What doesn't fill at once works for the day, and is not cancelled
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditCloseout'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: Each position of the account and those below it, with the order that
        would close it.
    post:
      operationId: post_accounts_name_flatten
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Accounts and credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditFlattenOrderRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditFlattened'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: Send closing orders. They pass stops, blocks and limits, but only as
        far as they close a position.
  /api/v1/accounts/{name}/kill/:
    post:
      operationId: post_accounts_name_kill
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      summary: 'Kill Switch: stop an account and all below it, and cancel its open
        orders, in one step.'
  /api/v1/accounts/{name}/margin/:
    get:
      operationId: get_accounts_name_margin
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditAccountMargin'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: An account's margin by commodity.
  /api/v1/accounts/{name}/mass-cancel/:
    post:
      operationId: post_accounts_name_mass_cancel
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      summary: Cancel every open order of an account and all below it.
  /api/v1/accounts/{name}/orders/:
    get:
      operationId: get_accounts_name_orders
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgGroupOrders'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: An account's open orders, newest first.
  /api/v1/accounts/{name}/positions/:
    get:
      operationId: get_accounts_name_positions
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: query
        name: net
        schema:
          type: boolean
          default: false
        description: 'For a parent: one row for each series, with no opening price'
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditAccountPositions'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: An account's positions, with their marks and today's profit.
  /api/v1/accounts/{name}/samples/:
    get:
      operationId: get_accounts_name_samples
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgCounterSamples'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: An account's figures and limits through the business day. Each point
        has the worst since the one before.
  /api/v1/accounts/{name}/settings/:
    get:
      operationId: get_accounts_name_settings
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsAccountSettings'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: An account's settings today and after the roll, with its pending changes.
  /api/v1/accounts/{name}/stop/:
    post:
      operationId: post_accounts_name_stop
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      summary: 'Stop an account and all below it: refuse everything but cancellations.'
  /api/v1/accounts/{name}/trades/:
    get:
      operationId: get_accounts_name_trades
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgGroupTrades'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: An account's trades of the day, newest first.
  /api/v1/accounts/{name}/unblock/:
    post:
      operationId: post_accounts_name_unblock
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgAccountUnblockRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: Lift one block. It is refused while a counter of that check is over
        its limit.
  /api/v1/accounts/{name}/unstop/:
    post:
      operationId: post_accounts_name_unstop
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgUnstopRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: Lift the stop on an account and all below it.
  /api/v1/advice/:
    get:
      operationId: get_advice
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: days
        schema:
          type: integer
          maximum: 250
          minimum: 1
          default: 20
        description: The latest business days, today included
      - in: query
        name: headroom
        schema:
          type: integer
          maximum: 1000
          minimum: 0
          default: 50
        description: In percent
      - in: query
        name: ptlg
        schema:
          type: string
          minLength: 1
          maxLength: 100
        required: true
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightAdviceAnswer'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: A suggested value for each limit that a group has used, with its evidence.
    post:
      operationId: post_advice
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      tags:
      - Why?, What if? and Advice
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/InsightAcceptanceRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Stage these values for the next day, as one change set.
  /api/v1/alerts/:
    get:
      operationId: get_alerts
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 128
      - in: query
        name: after
        schema:
          type: integer
          maximum: 9223372036854775807
          minimum: 0
          format: int64
        description: Higher ids only
      - in: query
        name: before
        schema:
          type: integer
          maximum: 9223372036854775807
          minimum: 0
          format: int64
        description: Lower ids only
      - in: query
        name: exchange
        schema:
          type: boolean
          default: false
        description: Only those that concern no one firm
      - in: query
        name: id
        schema:
          type: integer
          maximum: 9223372036854775807
          minimum: 0
          format: int64
        description: This alert only
      - in: query
        name: level
        schema:
          enum:
          - info
          - notice
          - warning
          - breach
          - ''
          type: string
          x-spec-enum-id: dbb2fc614744914d
        description: |-
          * `info` - Info
          * `notice` - Notice
          * `warning` - Warning
          * `breach` - Breach
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 50
      - in: query
        name: ptlg
        schema:
          type: string
          maxLength: 100
      - in: query
        name: q
        schema:
          type: string
          default: ''
          maxLength: 150
        description: Words to find, all of them
      - in: query
        name: unacknowledged
        schema:
          type: boolean
          default: false
        description: Only those that your firm has yet to answer
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsAlertPage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Your firm's alerts, newest first.
  /api/v1/alerts/acknowledge/:
    post:
      operationId: post_alerts_acknowledge
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      tags:
      - Alerts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AlertsAcknowledgingRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsAcknowledged'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Acknowledge alerts for your firm, which ends their escalation.
  /api/v1/audit/:
    get:
      operationId: audit_list
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 150
      - in: query
        name: before
        schema:
          type: integer
          maximum: 9223372036854775807
          minimum: 0
          format: int64
        description: Lower seq only
      - in: query
        name: category
        schema:
          enum:
          - Ref Data
          - Notice
          - Warning
          - Breach
          - Supervisory Action
          - Access
          - ''
          type: string
          x-spec-enum-id: 8fb090b889f1af10
        description: |-
          * `Ref Data` - Ref Data
          * `Notice` - Notice
          * `Warning` - Warning
          * `Breach` - Breach
          * `Supervisory Action` - Supervisory Action
          * `Access` - Access
      - in: query
        name: clearer
        schema:
          type: string
          maxLength: 150
        description: 'For operations: one clearer''s report, in place of all'
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: The business day; by default the current one
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 100
      - in: query
        name: participant
        schema:
          type: string
          maxLength: 150
      - in: query
        name: ptlg
        schema:
          type: string
          maxLength: 150
      - in: query
        name: q
        schema:
          type: string
          maxLength: 150
        description: Words to find in a record's texts, all of them
      - in: query
        name: user
        schema:
          type: string
          maxLength: 150
      tags:
      - Reports
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReportsAuditPage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: A business day of your firm's audit trail, newest first.
  /api/v1/audit/{seq}/:
    get:
      operationId: get_audit_seq
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: seq
        schema:
          type: integer
        required: true
      tags:
      - Reports
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReportsAuditRecordDetail'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: One record, with every event that it holds.
  /api/v1/button-reasons/:
    post:
      operationId: post_button_reasons
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      tags:
      - Reports
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AlertsButtonReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Say why you pressed a button. It goes into the audit trail, and beside
        the button's alert.
  /api/v1/changes/:
    get:
      operationId: get_changes
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          minLength: 1
          maxLength: 80
      - in: query
        name: change_set
        schema:
          type: integer
          maximum: 4611686018427387904
          minimum: 1
          format: int64
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 200
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 2147483648
          minimum: 0
          format: int64
          default: 0
      - in: query
        name: ptlg
        schema:
          type: string
          minLength: 1
          maxLength: 100
      - in: query
        name: search
        schema:
          type: string
          minLength: 1
          maxLength: 100
        description: Part of a group, account, limit, tradable or author
      - in: query
        name: state
        schema:
          enum:
          - pending
          - held
          - decided
          - history
          type: string
          x-spec-enum-id: 6a8f6d227adcd668
          minLength: 1
        description: |-
          * `pending` - pending
          * `held` - held
          * `decided` - decided
          * `history` - history
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsChanges'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Changes, newest set first.
    post:
      operationId: post_changes
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations, Trading Unit.'
      tags:
      - Limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LimitsDraftRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Save changes, all or none. A Trading Unit's change of a limit becomes
        a request.
  /api/v1/changes/confirm/:
    post:
      operationId: post_changes_confirm
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      tags:
      - Limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LimitsConfirmationRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsConfirmed'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Let the next roll make changes that would undo a protection.
  /api/v1/changes/copy/:
    post:
      operationId: post_changes_copy
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      tags:
      - Limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LimitsCopyingRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsProposal'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: The changes that would give groups or accounts a template's limits,
        or a group's. Nothing is saved.
  /api/v1/changes/review/:
    post:
      operationId: post_changes_review
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations, Trading Unit.'
      tags:
      - Limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LimitsDraftRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: What saving these changes would do, and whom it would block at once.
  /api/v1/changes/withdraw/:
    post:
      operationId: post_changes_withdraw
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations, Trading Unit.'
      tags:
      - Limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LimitsWithdrawalRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsWithdrawn'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Withdraw staged or waiting changes, and those that depend on them.
  /api/v1/clearers/{name}/kill/:
    post:
      operationId: post_clearers_name_kill
      description: 'For: Risk Limit Manager, Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - operations
      - owner
      summary: 'Kill Switch: stop a clearer, and cancel its open orders, in one step.'
  /api/v1/clearers/{name}/mass-cancel/:
    post:
      operationId: post_clearers_name_mass_cancel
      description: 'For: Risk Limit Manager, Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - operations
      - owner
      summary: Cancel every open order of a clearer.
  /api/v1/clearers/{name}/stop/:
    post:
      operationId: post_clearers_name_stop
      description: 'For: Risk Limit Manager, Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - operations
      - owner
      summary: 'Stop a clearer: refuse everything but cancellations.'
  /api/v1/clearers/{name}/unstop/:
    post:
      operationId: post_clearers_name_unstop
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgUnstopRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: Lift the stop on a clearer.
  /api/v1/clearing/calls/:
    get:
      operationId: get_clearing_calls
      description: 'For: Clearer''s administrator, Clearer''s auditor, Exchange auditor,
        Risk Limit Manager, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingMarginCalls'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - exchange_auditor
      - manager
      - operations
      - owner
      summary: The latest margin calls, newest first.
    post:
      operationId: post_clearing_calls
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingMarginCallWantedRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingMarginCallReplies'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Make a margin call by hand.
  /api/v1/clearing/calls/{number}/lines/:
    get:
      operationId: get_clearing_calls_number_lines
      description: 'For: Clearer''s administrator, Clearer''s auditor, Exchange auditor,
        Risk Limit Manager, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 100
      - in: path
        name: number
        schema:
          type: integer
        required: true
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingMarginCallLines'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - exchange_auditor
      - manager
      - operations
      - owner
      summary: 'What a call is made of: each participant''s position in each series,
        at the price that the call used.'
  /api/v1/clearing/capital/:
    get:
      operationId: get_clearing_capital
      description: 'For: Clearer''s administrator, Clearer''s auditor, Exchange auditor,
        Risk Limit Manager, Exchange operations, Manager and operations.'
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingClearersCapital'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - exchange_auditor
      - manager
      - operations
      - owner
      summary: Each clearer's net margin against its capital-based position limit.
  /api/v1/clearing/capital/{clearer}/close-out/:
    post:
      operationId: post_clearing_capital_clearer_close_out
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: clearer
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingReasonedRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingClosedOut'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Trade a disconnected clearer's net positions away in the books.
  /api/v1/clearing/capital/{clearer}/deposit/:
    post:
      operationId: post_clearing_capital_clearer_deposit
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: clearer
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingDepositHeldRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Record a clearer's advance deposit.
  /api/v1/clearing/capital/{clearer}/disconnect/:
    post:
      operationId: post_clearing_capital_clearer_disconnect
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: clearer
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingDisconnectionRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDisconnected'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Bar all of a clearer's trading IDs and cancel their orders. Its own
        managers can't undo this.
  /api/v1/clearing/capital/{clearer}/limit/:
    post:
      operationId: post_clearing_capital_clearer_limit
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: clearer
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingCapitalLimitSetRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Set a clearer's capital-based position limit.
  /api/v1/clearing/finalize/:
    post:
      operationId: post_clearing_finalize
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingSettlementPricesRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Set the day's settlement prices, and freeze the current day's positions
        until the roll.
  /api/v1/clearing/give-ups/:
    get:
      operationId: get_clearing_give_ups
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingGivenUps'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Today's trades given up to or by your firm, those still waiting first.
  /api/v1/clearing/net-downs/:
    post:
      operationId: post_clearing_net_downs
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations, Trading Unit.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingPositionChangeRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Reduce a long and a short position alike.
  /api/v1/clearing/positions/:
    get:
      operationId: get_clearing_positions
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingClearedPositions'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Your firm's overnight, current and next-day positions.
  /api/v1/clearing/take-ups/:
    get:
      operationId: get_clearing_take_ups
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingOutsideTakeUps'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Your firm's take-ups of the day from brokers outside this market, newest
        first.
    post:
      operationId: post_clearing_take_ups
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations, Trading Unit.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingTakenUpRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Book a trade that another broker gave up. One from outside must be
        near this market's prices of the day.
  /api/v1/clearing/take-ups/{number}/undo/:
    post:
      operationId: post_clearing_take_ups_number_undo
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations, Trading Unit.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingTakeUpUndoneRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      - unit
      summary: Take one of today's take-ups from outside out of the position again.
  /api/v1/credit/positions-files/:
    get:
      operationId: get_credit_positions_files
      description: 'For: Risk Limit Manager, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditCreditFilePage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      summary: The files that were loaded, dropped or wait for a second manager, newest
        first.
    post:
      operationId: post_credit_positions_files
      description: |-
        The body is the file. A 400 lists every fault by line in `faults`.

        For: Risk Limit Manager, Manager and operations.
      parameters:
      - in: query
        name: accounts
        schema:
          enum:
          - all
          - named
          type: string
          x-spec-enum-id: 0982910fcc569d16
          default: all
          minLength: 1
        description: |-
          Whose positions become 0 where the file leaves them out

          * `all` - all
          * `named` - named
      - in: query
        name: after_hours
        schema:
          enum:
          - included
          - excluded
          type: string
          x-spec-enum-id: a4aa971aef74eca3
          minLength: 1
        description: |-
          Whether the file has the last after-hours session's trades in it

          * `included` - included
          * `excluded` - excluded
        required: true
      - in: query
        name: filename
        schema:
          type: string
          default: ''
          maxLength: 200
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Accounts and credit
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditCreditFileDetail'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      summary: Preview a morning's file of positions and equity, CSV or xlsx. Nothing
        changes until it is loaded.
  /api/v1/credit/positions-files/{number}/:
    get:
      operationId: get_credit_positions_files_number
      description: 'For: Risk Limit Manager, Manager and operations.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditCreditFileDetail'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      summary: A file, with what its preview found.
  /api/v1/credit/positions-files/{number}/load/:
    post:
      operationId: post_credit_positions_files_number_load
      description: 'For: Risk Limit Manager, Manager and operations.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Accounts and credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditFileDecisionRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditCreditFileRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      summary: Load a file as it was previewed, all or nothing. If it is left `waiting`,
        a second manager sends the same.
  /api/v1/credit/positions-files/{number}/reject/:
    post:
      operationId: post_credit_positions_files_number_reject
      description: 'For: Risk Limit Manager, Manager and operations.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Accounts and credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditFileDecisionRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditCreditFileRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      summary: Reject or withdraw a file that waits for a second manager.
  /api/v1/credit/positions-files/{number}/report.csv:
    get:
      operationId: get_credit_positions_files_number_report_csv
      description: 'For: Risk Limit Manager, Manager and operations.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            text/csv:
              schema:
                type: string
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      summary: All that a file's preview found, as CSV.
  /api/v1/credit/positions.csv:
    get:
      operationId: get_credit_positions_csv
      description: 'For: Risk Limit Manager, Manager and operations.'
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      summary: The positions and equity that the day began with, after-hours session
        included, as a morning's file.
  /api/v1/credit/positions.xlsx:
    get:
      operationId: get_credit_positions_xlsx
      description: 'For: Risk Limit Manager, Manager and operations.'
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      summary: The positions and equity that the day began with, after-hours session
        included, as a morning's file.
  /api/v1/credit/risk-files/:
    get:
      operationId: get_credit_risk_files
      description: 'For: Clearer''s administrator, Clearer''s auditor, Exchange auditor,
        Risk Limit Manager, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditCreditFilePage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - exchange_auditor
      - manager
      - operations
      - owner
      summary: The files that were loaded, dropped or wait for a second manager, newest
        first.
    post:
      operationId: post_credit_risk_files
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: filename
        schema:
          type: string
          default: ''
          maxLength: 200
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Accounts and credit
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditCreditFileDetail'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Preview a risk parameter file, fixed-width or XML, zipped or not. Nothing
        changes until it is loaded.
  /api/v1/credit/risk-files/{number}/:
    get:
      operationId: get_credit_risk_files_number
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditCreditFileDetail'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: A file, with what its preview found.
  /api/v1/credit/risk-files/{number}/load/:
    post:
      operationId: post_credit_risk_files_number_load
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Accounts and credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditFileDecisionRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditCreditFileRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Load a file as it was previewed, all or nothing. If it is left `waiting`,
        a second manager sends the same.
  /api/v1/credit/risk-files/{number}/report.csv:
    get:
      operationId: get_credit_risk_files_number_report_csv
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            text/csv:
              schema:
                type: string
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: All that a file's preview found, as CSV.
  /api/v1/day-roll/:
    get:
      operationId: get_day_roll
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsOutlook'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The business date, what the next roll will do, and the latest rolls.
    post:
      operationId: post_day_roll
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LimitsRollOrderRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsRolled'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Roll the day, and answer once the new day is in force. With no body
        it rolls to the next business date.
  /api/v1/destinations/:
    get:
      operationId: get_destinations
      description: 'For: Risk Limit Manager, Exchange operations, Manager and operations.'
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsDestinationList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - operations
      - owner
      summary: Where your firm's alerts go, and how their deliveries fare.
    post:
      operationId: post_destinations
      description: 'For: Risk Limit Manager, Exchange operations, Manager and operations.'
      tags:
      - Alerts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AlertsNewDestinationRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsDestinationAdded'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Add a mail address, or a chat, pager or webhook on an allowed host.
  /api/v1/destinations/{id}/:
    delete:
      operationId: delete_destinations_id
      description: 'For: Risk Limit Manager, Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - operations
      - owner
      summary: Remove it, with the deliveries and escalations that wait for it.
  /api/v1/destinations/{id}/test/:
    post:
      operationId: post_destinations_id_test
      description: 'For: Risk Limit Manager, Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsWebhookTested'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - operations
      - owner
      summary: Send it a test alert now.
  /api/v1/exchange-audit/:
    get:
      operationId: get_exchange_audit
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: before
        schema:
          type: integer
          maximum: 9223372036854775807
          minimum: 0
          format: int64
        description: Lower seq only
      - in: query
        name: category
        schema:
          enum:
          - Ref Data
          - Notice
          - Warning
          - Breach
          - Supervisory Action
          - Access
          - ''
          type: string
          x-spec-enum-id: 8fb090b889f1af10
        description: |-
          * `Ref Data` - Ref Data
          * `Notice` - Notice
          * `Warning` - Warning
          * `Breach` - Breach
          * `Supervisory Action` - Supervisory Action
          * `Access` - Access
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: One business day; by default all
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 100
      - in: query
        name: q
        schema:
          type: string
          maxLength: 150
        description: Words to find in a record's texts, all of them
      - in: query
        name: user
        schema:
          type: string
          maxLength: 150
      tags:
      - Reports
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReportsExchangeAuditPage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The exchange-wide audit, newest first.
  /api/v1/exchange/accesses/:
    get:
      operationId: get_exchange_accesses
      description: 'For: Clearer''s administrator, Clearer''s auditor, Exchange auditor,
        Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      - in: query
        name: q
        schema:
          type: string
          default: ''
          maxLength: 100
        description: Words to find, all of them
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeAccessPage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - exchange_auditor
      - operations
      - owner
      summary: Who logged in or was turned away, and from where, newest first.
  /api/v1/exchange/calendar/:
    get:
      operationId: get_exchange_calendar
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: underlying
        schema:
          type: string
          default: ''
          maxLength: 64
        description: By default, every product
      - in: query
        name: year
        schema:
          type: integer
          maximum: 2099
          minimum: 2015
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeCalendarYear'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: 'A year of the trading calendar: the market''s, or one product''s.'
    post:
      operationId: post_exchange_calendar
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeDayKindRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Make a date a full day, a half day or closed, for the market or for
        one product.
  /api/v1/exchange/clear-stuck/:
    post:
      operationId: post_exchange_clear_stuck
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Finish the changes that the engine has answered and the console failed
        to record.
  /api/v1/exchange/clearers/:
    get:
      operationId: get_exchange_clearers
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      - in: query
        name: q
        schema:
          type: string
          default: ''
          maxLength: 100
        description: Words to find, all of them
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeClearerRowPage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The clearers.
  /api/v1/exchange/clearers/{name}/revoke-secret/:
    post:
      operationId: post_exchange_clearers_name_revoke_secret
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Revoke a clearer's drop-copy secret. Its session ends.
  /api/v1/exchange/clearers/{name}/secret/:
    post:
      operationId: post_exchange_clearers_name_secret
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSavedWithSecret'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSavedWithSecret'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Give a clearer's FIX drop copy a new secret.
  /api/v1/exchange/currencies/:
    get:
      operationId: get_exchange_currencies
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeCurrencyTable'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The table of currency rates.
    post:
      operationId: post_exchange_currencies
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeNewRateRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Set a currency's rate. Files use it at once, and the series that are
        priced in it from the next roll.
  /api/v1/exchange/currencies/{currency}/delete/:
    post:
      operationId: post_exchange_currencies_currency_delete
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: currency
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Remove the rate of a currency in which no series will be priced after
        the next roll.
  /api/v1/exchange/group-roles/:
    get:
      operationId: get_exchange_group_roles
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeGroupRolePage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The identity provider's groups that give a role. Of someone's groups,
        the first here decides.
    post:
      operationId: post_exchange_group_roles
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeNewGroupRoleRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Give a role to a group's members, from their next single sign-on.
  /api/v1/exchange/group-roles/{number}/delete/:
    post:
      operationId: post_exchange_group_roles_number_delete
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Take a group's role away. Its members lose it at once.
  /api/v1/exchange/instruments.csv:
    get:
      operationId: get_exchange_instruments_csv
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: template
        schema:
          type: boolean
          default: false
        description: A few example rows instead of today's series
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: Today's series, or a template, as a file that can be uploaded again.
  /api/v1/exchange/instruments.xlsx:
    get:
      operationId: get_exchange_instruments_xlsx
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: template
        schema:
          type: boolean
          default: false
        description: A few example rows instead of today's series
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: Today's series, or a template, as a file that can be uploaded again.
  /api/v1/exchange/logins/:
    get:
      operationId: get_exchange_logins
      description: 'For: Clearer''s administrator, Clearer''s auditor, Exchange auditor,
        Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      - in: query
        name: q
        schema:
          type: string
          default: ''
          maxLength: 100
        description: Words to find, all of them
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeLoginRowPage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - exchange_auditor
      - operations
      - owner
      summary: The logins and their tokens.
    post:
      operationId: post_exchange_logins
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeNewLoginRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSavedWithPassword'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Add a login, with a random password.
  /api/v1/exchange/logins/{username}/log-out/:
    post:
      operationId: post_exchange_logins_username_log_out
      description: 'For: Clearer''s administrator, Exchange operations, Manager and
        operations.'
      parameters:
      - in: path
        name: username
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeLogOutWithReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - operations
      - owner
      summary: End a login's sessions and live feeds. It can log in again.
  /api/v1/exchange/logins/{username}/reset-password/:
    post:
      operationId: post_exchange_logins_username_reset_password
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: username
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSavedWithPassword'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Give a login a new random password. Its sessions end, and a revoked
        login works again.
  /api/v1/exchange/logins/{username}/reset-totp/:
    post:
      operationId: post_exchange_logins_username_reset_totp
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: username
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Let a login that has lost its authenticator in without a code.
  /api/v1/exchange/logins/{username}/revoke/:
    post:
      operationId: post_exchange_logins_username_revoke
      description: 'For: Clearer''s administrator, Exchange operations, Manager and
        operations.'
      parameters:
      - in: path
        name: username
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - operations
      - owner
      summary: Revoke a login. Its sessions, live feeds and tokens end.
  /api/v1/exchange/logins/{username}/tokens/:
    post:
      operationId: post_exchange_logins_username_tokens
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: username
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeTokenForLoginRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebNewToken'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Make an API token with a login's rights.
  /api/v1/exchange/logins/{username}/tokens/{token_id}/:
    delete:
      operationId: delete_exchange_logins_username_tokens_token_id
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: token_id
        schema:
          type: integer
        required: true
      - in: path
        name: username
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Revoke one of a login's tokens.
  /api/v1/exchange/logins/{username}/unlock/:
    post:
      operationId: post_exchange_logins_username_unlock
      description: 'For: Clearer''s administrator, Exchange operations, Manager and
        operations.'
      parameters:
      - in: path
        name: username
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - operations
      - owner
      summary: Lift a lockout.
  /api/v1/exchange/matching/:
    post:
      operationId: post_exchange_matching
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeMatchingModeRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Match orders here, or stand in front of another venue. Only before
        the first order.
  /api/v1/exchange/participants/:
    get:
      operationId: get_exchange_participants
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      - in: query
        name: q
        schema:
          type: string
          default: ''
          maxLength: 100
        description: Words to find, all of them
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeParticipantRowPage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The participants, with their quotas.
    post:
      operationId: post_exchange_participants
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeNewParticipantRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Add a participant, with its BASE group.
  /api/v1/exchange/participants/{name}/delete/:
    post:
      operationId: post_exchange_participants_name_delete
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Delete a participant at the next roll. Its IDs, other groups and logins
        must be gone.
  /api/v1/exchange/participants/{name}/keep/:
    post:
      operationId: post_exchange_participants_name_keep
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Keep a participant that was to be deleted.
  /api/v1/exchange/participants/{name}/quota/:
    put:
      operationId: put_exchange_participants_name_quota
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeQuotaRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Set how many groups a participant may have.
  /api/v1/exchange/policy/:
    get:
      operationId: get_exchange_policy
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeRules'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The rules for logins, and what waits for a second person.
    post:
      operationId: post_exchange_policy
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeRuleChangeRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Change the rules that you name. Ending `two_to_switch_off` takes two
        people, and the first gets 202.
  /api/v1/exchange/rates.csv:
    get:
      operationId: get_exchange_rates_csv
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: template
        schema:
          type: boolean
          default: false
        description: A few example rows instead of today's series
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: Today's series, or a template, as a file that can be uploaded again.
  /api/v1/exchange/rates.xlsx:
    get:
      operationId: get_exchange_rates_xlsx
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: template
        schema:
          type: boolean
          default: false
        description: A few example rows instead of today's series
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: Today's series, or a template, as a file that can be uploaded again.
  /api/v1/exchange/risk-functions/:
    get:
      operationId: get_exchange_risk_functions
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeBlockedWhenOn'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: The groups that switching the risk functions on would block, as the
        counters stand.
    post:
      operationId: post_exchange_risk_functions
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeRiskSwitchRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Switch all risk functions off, or on again. Where off takes two people,
        the first gets 202.
  /api/v1/exchange/roles/:
    get:
      operationId: get_exchange_roles
      description: 'For: Clearer''s administrator, Clearer''s auditor, Exchange auditor,
        Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/ExchangeRole'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - exchange_auditor
      - operations
      - owner
      summary: The roles, and what a login's `firm` names in each.
  /api/v1/exchange/series/:
    get:
      operationId: get_exchange_series
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      - in: query
        name: q
        schema:
          type: string
          default: ''
          maxLength: 100
        description: Words to find, all of them
      - in: query
        name: state
        schema:
          enum:
          - unrated
          - suspended
          - ''
          type: string
          x-spec-enum-id: 9ac68a54cb608310
          default: ''
        description: |-
          * `unrated` - unrated
          * `suspended` - suspended
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSeriesRowPage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: Today's series. While the engine is away, their settlement prices are
        left out.
    post:
      operationId: post_exchange_series
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeNewSeriesRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSeriesChange'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSeriesChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Add a series at once.
  /api/v1/exchange/series/correct/:
    post:
      operationId: post_exchange_series_correct
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeRatesRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSeriesChange'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSeriesChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Correct a series' rates at once. Open orders and today's trades are
        revalued.
  /api/v1/exchange/series/resume/:
    post:
      operationId: post_exchange_series_resume
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeSeriesNameRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Resume a series.
  /api/v1/exchange/series/suspend/:
    post:
      operationId: post_exchange_series_suspend
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeSeriesNameRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Suspend a series. Its orders can only be cancelled.
  /api/v1/exchange/status/:
    get:
      operationId: get_exchange_status
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeStanding'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The health of each part, the switches, and how far set-up has come.
  /api/v1/exchange/trading-ids/:
    get:
      operationId: get_exchange_trading_ids
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      - in: query
        name: participant
        schema:
          type: string
          default: ''
          maxLength: 32
      - in: query
        name: q
        schema:
          type: string
          default: ''
          maxLength: 100
        description: Words to find, all of them
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeTradingIdRowPage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The trading IDs.
    post:
      operationId: post_exchange_trading_ids
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeNewTradingIdRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSavedWithSecret'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSavedWithSecret'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Add a trading ID. It counts toward BASE until a manager puts it in
        a group.
  /api/v1/exchange/trading-ids/{name}/delete/:
    post:
      operationId: post_exchange_trading_ids_name_delete
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Suspend an unassigned trading ID now, and delete it at the next roll.
  /api/v1/exchange/trading-ids/{name}/resume/:
    post:
      operationId: post_exchange_trading_ids_name_resume
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Resume a trading ID. If it was to be deleted, it is kept.
  /api/v1/exchange/trading-ids/{name}/revoke-secret/:
    post:
      operationId: post_exchange_trading_ids_name_revoke_secret
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Revoke a trading ID's secret. Its connections end.
  /api/v1/exchange/trading-ids/{name}/secret/:
    post:
      operationId: post_exchange_trading_ids_name_secret
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSavedWithSecret'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSavedWithSecret'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Give a trading ID a new secret. Its connections end.
  /api/v1/exchange/trading-ids/{name}/suspend/:
    post:
      operationId: post_exchange_trading_ids_name_suspend
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Suspend a trading ID. Its connections end, and its open orders stay.
  /api/v1/exchange/uploads/:
    get:
      operationId: get_exchange_uploads
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeUploadRowPage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: Uploads, newest first.
    post:
      operationId: post_exchange_uploads
      description: |-
        The body is the file. A 400 lists every fault by line in `faults`, and saves nothing.

        For: Exchange operations, Manager and operations.
      parameters:
      - in: query
        name: digest
        schema:
          type: string
          default: ''
          maxLength: 64
        description: Save only what that review showed, and block no group that it
          did not name
      - in: query
        name: dry_run
        schema:
          type: boolean
          default: false
        description: Only list the changes
      - in: query
        name: filename
        schema:
          type: string
          default: ''
          maxLength: 200
      - in: query
        name: kind
        schema:
          enum:
          - instruments
          - rates
          type: string
          x-spec-enum-id: c7edb33e3753a1e5
          minLength: 1
        description: |-
          * `instruments` - Instruments
          * `rates` - Rates
        required: true
      - in: query
        name: reason
        schema:
          type: string
          default: ''
          maxLength: 500
        description: For the exchange-wide audit
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeUploadSummary'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Stage a CSV or xlsx file of instruments or margin rates for the next
        roll.
  /api/v1/exchange/uploads/{upload_id}/rows.csv:
    get:
      operationId: get_exchange_uploads_upload_id_rows_csv
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: upload_id
        schema:
          type: integer
        required: true
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            text/csv:
              schema:
                type: string
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: What an upload holds, as a CSV file.
  /api/v1/exchange/uploads/{upload_id}/withdraw/:
    get:
      operationId: get_exchange_uploads_upload_id_withdraw
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: upload_id
        schema:
          type: integer
        required: true
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeStranded'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The later uploads that need this one.
    post:
      operationId: post_exchange_uploads_upload_id_withdraw
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: upload_id
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeReasonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeUploadWithdrawn'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Withdraw an upload that waits for the roll.
  /api/v1/exchange/venue-orders/:
    get:
      operationId: get_exchange_venue_orders
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      - in: query
        name: participant
        schema:
          type: string
          minLength: 1
          maxLength: 32
        required: true
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeVenueOrderPage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: A participant's orders that the outside venue may hold, newest first.
  /api/v1/exchange/venue-orders/release/:
    post:
      operationId: post_exchange_venue_orders_release
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeLostOrderRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Stop counting an order that the outside venue has lost.
  /api/v1/exchange/venues/resume/:
    post:
      operationId: post_exchange_venues_resume
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeRecoveredVenueRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: End a venue's recovery, once it has confirmed that it holds no order
        that we don't know.
  /api/v1/exports/limits.csv:
    get:
      operationId: get_exports_limits_csv
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: effective
        schema:
          enum:
          - intraday
          - next_day
          type: string
          x-spec-enum-id: 87e35ff8ab73d34d
          default: intraday
          minLength: 1
        description: |-
          Today's limits, or those after the day roll

          * `intraday` - intraday
          * `next_day` - next_day
      - in: query
        name: ptlg
        schema:
          type: string
          minLength: 1
          default: ''
          maxLength: 100
      - in: query
        name: readable
        schema:
          type: boolean
          default: false
        description: 'For people: with a header, and No limit in words'
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            text/csv:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Today's or the next day's limits, in the import format.
  /api/v1/exports/limits.xlsx:
    get:
      operationId: get_exports_limits_xlsx
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: effective
        schema:
          enum:
          - intraday
          - next_day
          type: string
          x-spec-enum-id: 87e35ff8ab73d34d
          default: intraday
          minLength: 1
        description: |-
          Today's limits, or those after the day roll

          * `intraday` - intraday
          * `next_day` - next_day
      - in: query
        name: ptlg
        schema:
          type: string
          minLength: 1
          default: ''
          maxLength: 100
      - in: query
        name: readable
        schema:
          type: boolean
          default: false
        description: 'For people: with a header, and No limit in words'
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The same limits as a workbook, which imports again.
  /api/v1/four-eyes/:
    get:
      operationId: get_four_eyes
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsFourEyes'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Whether a raise needs a second manager.
    post:
      operationId: post_four_eyes
      description: 'For: Risk Limit Manager, Manager and operations.'
      tags:
      - Limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LimitsFourEyesSwitchRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsFourEyes'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Switch four eyes on, or off. It goes off when a second manager sends
        the same.
  /api/v1/handover/:
    get:
      operationId: get_handover
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsHandoverNotes'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The latest notes of your colleagues, newest first.
    post:
      operationId: post_handover
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      tags:
      - Alerts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AlertsHandoverTextRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsHandoverNote'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Leave a note for the next shift.
  /api/v1/history/life/:
    get:
      operationId: get_history_life
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: carried
        schema:
          type: boolean
          nullable: true
        description: Says which, if two have that id on that day
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Any business day on which a search lists it
        required: true
      - in: query
        name: order_id
        schema:
          type: string
          minLength: 1
          maxLength: 140
        required: true
      - in: query
        name: trading_id
        schema:
          type: string
          minLength: 1
          maxLength: 128
        required: true
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightOrderLife'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Every step of an order, on all of its days, with the limits that were
        in force.
  /api/v1/history/life.xlsx:
    get:
      operationId: get_history_life_xlsx
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: carried
        schema:
          type: boolean
          nullable: true
        description: Says which, if two have that id on that day
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Any business day on which a search lists it
        required: true
      - in: query
        name: order_id
        schema:
          type: string
          minLength: 1
          maxLength: 140
        required: true
      - in: query
        name: trading_id
        schema:
          type: string
          minLength: 1
          maxLength: 128
        required: true
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The same as a workbook.
  /api/v1/history/orders/:
    get:
      operationId: get_history_orders
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          minLength: 1
          maxLength: 140
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 50
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 10000
          minimum: 0
          default: 0
      - in: query
        name: order_id
        schema:
          type: string
          minLength: 1
          maxLength: 140
        description: Ours. A quote's finds both of its sides
      - in: query
        name: series
        schema:
          type: string
          minLength: 1
          maxLength: 140
      - in: query
        name: since
        schema:
          type: string
          format: date
          default: '0001-01-01'
        description: The first business day
      - in: query
        name: trading_id
        schema:
          type: string
          minLength: 1
          maxLength: 140
      - in: query
        name: until
        schema:
          type: string
          format: date
          default: '9999-12-31'
        description: The last
      - in: query
        name: venue_id
        schema:
          type: string
          minLength: 1
          maxLength: 140
        description: An outside venue's OrderID
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightPastOrders'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The orders that you may see, of any day, newest first. Each field that
        is given must match exactly.
  /api/v1/history/orders.xlsx:
    get:
      operationId: get_history_orders_xlsx
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          minLength: 1
          maxLength: 140
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 50
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 10000
          minimum: 0
          default: 0
      - in: query
        name: order_id
        schema:
          type: string
          minLength: 1
          maxLength: 140
        description: Ours. A quote's finds both of its sides
      - in: query
        name: series
        schema:
          type: string
          minLength: 1
          maxLength: 140
      - in: query
        name: since
        schema:
          type: string
          format: date
          default: '0001-01-01'
        description: The first business day
      - in: query
        name: trading_id
        schema:
          type: string
          minLength: 1
          maxLength: 140
      - in: query
        name: until
        schema:
          type: string
          format: date
          default: '9999-12-31'
        description: The last
      - in: query
        name: venue_id
        schema:
          type: string
          minLength: 1
          maxLength: 140
        description: An outside venue's OrderID
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: All that the search finds, with their steps.
  /api/v1/history/trimming/:
    get:
      operationId: get_history_trimming
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightHistoryStanding'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: How far closed days have been archived and trimmed.
    post:
      operationId: post_history_trimming
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Why?, What if? and Advice
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/InsightTrimmingSwitchRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightHistoryStanding'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Have archived days trimmed from the database from now on, or no longer.
        A trimmed day does not come back.
  /api/v1/imports/:
    post:
      operationId: post_imports
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      parameters:
      - in: query
        name: digest
        schema:
          type: string
          default: ''
          maxLength: 64
        description: Save only what that review showed, and block no group that it
          did not name
      - in: query
        name: dry_run
        schema:
          type: boolean
          default: false
      - in: query
        name: early
        schema:
          type: boolean
          default: false
        description: What would wait for the roll, and only tightens, is made at once
      - in: query
        name: effective
        schema:
          enum:
          - intraday
          - next_day
          type: string
          x-spec-enum-id: 87e35ff8ab73d34d
          minLength: 1
        description: |-
          * `intraday` - intraday
          * `next_day` - next_day
        required: true
      - in: query
        name: expires_at
        schema:
          type: string
          format: date-time
          nullable: true
        description: When the intraday raises go back
      - in: query
        name: expires_at_roll
        schema:
          type: boolean
          default: false
      - in: query
        name: note
        schema:
          type: string
          default: ''
          maxLength: 500
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Limits
      requestBody:
        content:
          text/csv:
            schema:
              type: string
              format: binary
          application/octet-stream:
            schema:
              type: string
              format: binary
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: Import a limits file, CSV or xlsx, all or none. A refusal lists every
        fault by line.
  /api/v1/limits/catalogue/:
    get:
      operationId: get_limits_catalogue
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsCatalogue'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Every limit that can be set, with its range and default.
  /api/v1/mail/:
    get:
      operationId: get_mail
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 128
      - in: query
        name: before
        schema:
          type: integer
          maximum: 9223372036854775807
          minimum: 0
          format: int64
        description: Lower ids only
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 50
      - in: query
        name: ptlg
        schema:
          type: string
          maxLength: 100
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsMailPage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The mail about your firm, newest first, and whether it has been sent.
  /api/v1/market/all-trades/:
    get:
      operationId: get_market_all_trades
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 50
      - in: query
        name: series
        schema:
          type: string
          minLength: 1
          maxLength: 64
      - in: query
        name: trade
        schema:
          type: integer
          maximum: 1000000000000000
          minimum: 1
          format: int64
      - in: query
        name: underlying
        schema:
          type: string
          minLength: 1
          maxLength: 64
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingNamedTrades'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The latest trades, with both sides' names and their legs.
  /api/v1/market/book/:
    get:
      operationId: get_market_book
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: series
        schema:
          type: string
          minLength: 1
          maxLength: 64
        required: true
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingMarketDepth'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The ten best prices on each side of a book, bait orders included.
  /api/v1/market/error-band/:
    get:
      operationId: get_market_error_band
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: notation
        schema:
          type: string
          format: decimal
          pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
        description: Instead of the market's notation price
      - in: query
        name: series
        schema:
          type: string
          minLength: 1
          maxLength: 64
        required: true
      - in: query
        name: trade
        schema:
          type: integer
          maximum: 1000000000000000
          minimum: 1
          format: int64
        description: By default, the market now
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingErrorBand'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The prices between which a trade is no error.
  /api/v1/market/hours/:
    get:
      operationId: get_market_hours
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingAllHours'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Every product's trading hours, past, present and announced.
    post:
      operationId: post_market_hours
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingDatedHoursRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDatedHours'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Set an underlying's hours from a date on.
  /api/v1/market/hours/{id}/:
    delete:
      operationId: delete_market_hours_id
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: shown
        schema:
          type: string
          maxLength: 64
        description: The `digest` of the underlying's hours on that date, or empty
          for none. A 409 if they have changed
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Withdraw hours that operations entered.
  /api/v1/market/orders/:
    get:
      operationId: get_market_orders
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Risk Limit Manager, Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingFirmOrders'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - manager
      - owner
      - unit
      summary: Your firm's open and inactive orders.
    post:
      operationId: post_market_orders
      description: 'For: Trading Unit.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingTicketOrderRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingOrderTaken'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Enter an order. It passes the same checks as one from the gateway.
  /api/v1/market/orders/activate/:
    post:
      operationId: post_market_orders_activate
      description: 'For: Trading Unit.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingOrderNameRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingOrderTaken'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Put an inactive order at the back of the queue. It is checked like
        a new one.
  /api/v1/market/orders/amend/:
    post:
      operationId: post_market_orders_amend
      description: 'For: Trading Unit.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingOrderAmendmentRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingOrderTaken'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Amend an order.
  /api/v1/market/orders/cancel/:
    post:
      operationId: post_market_orders_cancel
      description: 'For: Trading Unit.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingOrderNameRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Cancel an order.
  /api/v1/market/orders/check/:
    post:
      operationId: post_market_orders_check
      description: 'For: Trading Unit.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingOrderTermsRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingOrderChecked'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Answer as an order would be answered, and change nothing.
  /api/v1/market/orders/inactivate/:
    post:
      operationId: post_market_orders_inactivate
      description: 'For: Trading Unit.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingOrderNameRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Take an order out of the book and the counters, and keep it.
  /api/v1/market/phases/:
    get:
      operationId: get_market_phases
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingMarketPhases'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Each underlying's phase, and the next one on the schedule.
  /api/v1/market/quote-requests/:
    post:
      operationId: post_market_quote_requests
      description: 'For: Trading Unit.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingQuoteWantedRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Ask the market for a quote. The request doesn't show who made it.
  /api/v1/market/schedule/:
    get:
      operationId: get_market_schedule
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: By default, the business date
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDaySchedule'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: A business day's timetable, from the hours, the calendar and the weather.
    patch:
      operationId: patch_market_schedule
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedTradingScheduleSwitchesRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Switch the live schedule, or the weather rule, on or off.
  /api/v1/market/series/:
    get:
      operationId: get_market_series
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: expiry
        schema:
          type: string
          format: date
        description: Of the options; by default the nearest
      - in: query
        name: underlying
        schema:
          type: string
          minLength: 1
          maxLength: 64
        required: true
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingMarketSeriesList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: An underlying's futures and combinations, and one month of its options,
        with their best prices.
  /api/v1/market/session/:
    post:
      operationId: post_market_session
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingPhaseByHandRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingPhaseSet'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Set a phase by hand. It holds until the schedule is resumed.
  /api/v1/market/session/resume/:
    post:
      operationId: post_market_session_resume
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingResumptionRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Hand a phase that was set by hand back to the schedule.
  /api/v1/market/strategy/:
    post:
      operationId: post_market_strategy
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingStrategyLegsRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingNamedStrategy'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Name the strategy that some legs make, with its payoff and implied
        price. Changes nothing.
  /api/v1/market/ticker/:
    get:
      operationId: get_market_ticker
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 50
      - in: query
        name: series
        schema:
          type: string
          minLength: 1
          maxLength: 64
      - in: query
        name: underlying
        schema:
          type: string
          minLength: 1
          maxLength: 64
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingTickerTrades'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The latest trades, newest first.
  /api/v1/market/tmcs/:
    get:
      operationId: get_market_tmcs
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: underlying
        schema:
          type: string
          minLength: 1
          maxLength: 64
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingTmcList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Today's tailor-made combinations by strategy, with their best orders,
        and the latest quote requests.
    post:
      operationId: post_market_tmcs
      description: 'For: Trading Unit.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingTmcOrderRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingTmcTaken'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Enter an order in a tailor-made combination, creating it if it is new.
  /api/v1/market/tmcs/delete/:
    post:
      operationId: post_market_tmcs_delete
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingTmcDeletionRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingTmcDeleted'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Delete a tailor-made combination with its orders.
  /api/v1/market/traders/:
    get:
      operationId: get_market_traders
      description: 'For: Trading Unit.'
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingOwnTradingIds'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - unit
      summary: The trading IDs that your order ticket can act as.
  /api/v1/market/trades/:
    get:
      operationId: get_market_trades
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Risk Limit Manager, Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Market and clearing
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingFirmTrades'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - manager
      - owner
      - unit
      summary: Your firm's trades of the day, newest first.
  /api/v1/market/trades/{trade}/cancel/:
    post:
      operationId: post_market_trades_trade_cancel
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: trade
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingTradeCancellationRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingTradesCancelled'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Cancel a trade that lies outside its error band.
  /api/v1/market/trades/{trade}/reprice/:
    post:
      operationId: post_market_trades_trade_reprice
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: trade
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingLegRepricingRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Give the legs of a tailor-made combination's trade other prices, with
        the same net price.
  /api/v1/market/weather/:
    post:
      operationId: post_market_weather
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Market and clearing
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TradingWeatherAtNoonRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Record the warning that was still up at noon. With the weather rule
        on, it drops the after-hours session.
  /api/v1/me/:
    get:
      operationId: get_me
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Your login, and the system
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebAccount'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Your login and its tokens.
  /api/v1/me/email/:
    put:
      operationId: put_me_email
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Your login, and the system
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebEmailRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebAccount'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Set where news of your own changes and requests is mailed; for operations,
        the system's alerts too.
  /api/v1/me/log-out/:
    post:
      operationId: post_me_log_out
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Your login, and the system
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebLogOutRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Log out everywhere, here too. Your open pages stop being live.
  /api/v1/me/password/:
    post:
      operationId: post_me_password
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Your login, and the system
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebNewPasswordRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebAccount'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Change your password. Your other sessions end.
  /api/v1/me/tokens/:
    post:
      operationId: post_me_tokens
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Your login, and the system
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebTokenNameRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebNewToken'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Make an API token with your own rights.
  /api/v1/me/tokens/{token_id}/:
    delete:
      operationId: delete_me_tokens_token_id
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: token_id
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Your login, and the system
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Revoke one of your tokens.
  /api/v1/me/totp/begin/:
    post:
      operationId: post_me_totp_begin
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Your login, and the system
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebPasswordRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebEnrolment'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Get a secret for your authenticator app.
  /api/v1/me/totp/confirm/:
    post:
      operationId: post_me_totp_confirm
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Your login, and the system
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebCodeRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebAccount'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Confirm the secret with a first code. From now on, logging in takes
        one. Your other sessions end.
  /api/v1/me/totp/end/:
    post:
      operationId: post_me_totp_end
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Your login, and the system
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebPasswordAndCodeRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebAccount'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Log in without a code from now on.
  /api/v1/morning/:
    get:
      operationId: get_morning
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsMorning'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: What to look at before the market opens.
  /api/v1/outside-fills/:
    post:
      operationId: post_outside_fills
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      tags:
      - Accounts and credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditFilledOutsideRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Count a trade that was done elsewhere, for its account and its trading
        ID's group.
  /api/v1/participants/:
    get:
      operationId: get_participants
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Groups and buttons
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/PtlgParticipantGroups'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Your participants and their groups.
  /api/v1/participants/{name}/kill/:
    post:
      operationId: post_participants_name_kill
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      summary: 'Kill Switch: stop a participant, and cancel its open orders, in one
        step.'
  /api/v1/participants/{name}/mass-cancel/:
    post:
      operationId: post_participants_name_mass_cancel
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      summary: Cancel every open order of a participant.
  /api/v1/participants/{name}/stop/:
    post:
      operationId: post_participants_name_stop
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      summary: 'Stop a participant: refuse everything but cancellations.'
  /api/v1/participants/{name}/unstop/:
    post:
      operationId: post_participants_name_unstop
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgUnstopRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: Lift the stop on a participant.
  /api/v1/prices/:
    get:
      operationId: get_prices
      description: 'For: Clearer''s administrator, Clearer''s auditor, Exchange auditor,
        Risk Limit Manager, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      - in: query
        name: search
        schema:
          type: string
          default: ''
          maxLength: 128
        description: A part of the series' name
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditSeriesMarks'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - exchange_auditor
      - manager
      - operations
      - owner
      summary: The marks and their ages. Those that a price has set come first, and
        of those the stale ones.
    post:
      operationId: post_prices
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Accounts and credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditPricesSentRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Set the marks that every account's profit and loss go by.
  /api/v1/prices/file/:
    post:
      operationId: post_prices_file
      description: |-
        The body is the file. A 400 lists every fault by line in `faults`.

        For: Exchange operations, Manager and operations.
      parameters:
      - in: query
        name: dry_run
        schema:
          type: boolean
          default: false
        description: Only show what it would do
      - in: query
        name: skip_unknown
        schema:
          type: boolean
          default: false
        description: Leave out series that are not listed, and refuse nothing
      - in: query
        name: why
        schema:
          type: string
          minLength: 1
          maxLength: 200
        description: With a reason, each price is in the exchange's audit
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Accounts and credit
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditPricesFileRead'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Set marks from a file, CSV or xlsx, all or none.
  /api/v1/prices/stale-after/:
    post:
      operationId: post_prices_stale_after
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Accounts and credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditStaleTimeRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TradingDone'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Set how long a mark may go without a price before it is shown as stale,
        and alerts.
  /api/v1/ptlgs/:
    get:
      operationId: ptlgs_list
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Groups and buttons
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/PtlgLiveGroup'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Your groups, with their live counters and blocks.
  /api/v1/ptlgs/{name}/:
    get:
      operationId: get_ptlgs_name
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      tags:
      - Groups and buttons
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgLiveGroupDetail'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: A group's live counters and blocks, with its settings and their version.
  /api/v1/ptlgs/{name}/kill/:
    post:
      operationId: post_ptlgs_name_kill
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      summary: 'Kill Switch: stop a group, and cancel its open orders, in one step.'
  /api/v1/ptlgs/{name}/mass-cancel/:
    post:
      operationId: post_ptlgs_name_mass_cancel
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      summary: Cancel every open order of a group.
  /api/v1/ptlgs/{name}/orders/:
    get:
      operationId: get_ptlgs_name_orders
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Groups and buttons
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgGroupOrders'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: A group's open orders, newest first.
  /api/v1/ptlgs/{name}/samples/:
    get:
      operationId: get_ptlgs_name_samples
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      tags:
      - Groups and buttons
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgCounterSamples'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: A group's counters and limits through the business day.
  /api/v1/ptlgs/{name}/settings/:
    get:
      operationId: get_ptlgs_name_settings
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsSettings'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: A group's settings today and after the roll, with its pending changes.
  /api/v1/ptlgs/{name}/stop/:
    post:
      operationId: post_ptlgs_name_stop
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      summary: 'Stop a group: refuse everything but cancellations.'
  /api/v1/ptlgs/{name}/trades/:
    get:
      operationId: get_ptlgs_name_trades
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      tags:
      - Groups and buttons
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgGroupTrades'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: A group's trades of the day, newest first.
  /api/v1/ptlgs/{name}/unblock/:
    post:
      operationId: post_ptlgs_name_unblock
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgUnblockRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: Lift one block. It is refused while a counter of that check is over
        its limit.
  /api/v1/ptlgs/{name}/unstop/:
    post:
      operationId: post_ptlgs_name_unstop
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgUnstopRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: Lift the stop on a group.
  /api/v1/reports/audit.lis:
    get:
      operationId: get_reports_audit_lis
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 150
      - in: query
        name: category
        schema:
          enum:
          - Ref Data
          - Notice
          - Warning
          - Breach
          - Supervisory Action
          - Access
          - ''
          type: string
          x-spec-enum-id: 8fb090b889f1af10
        description: |-
          * `Ref Data` - Ref Data
          * `Notice` - Notice
          * `Warning` - Warning
          * `Breach` - Breach
          * `Supervisory Action` - Supervisory Action
          * `Access` - Access
      - in: query
        name: clearer
        schema:
          type: string
          maxLength: 150
        description: 'For operations: one clearer''s report, in place of all'
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: The business day; by default the current one
      - in: query
        name: participant
        schema:
          type: string
          maxLength: 150
      - in: query
        name: ptlg
        schema:
          type: string
          maxLength: 150
      - in: query
        name: q
        schema:
          type: string
          maxLength: 150
        description: Words to find in a record's texts, all of them
      - in: query
        name: user
        schema:
          type: string
          maxLength: 150
      tags:
      - Reports
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            text/plain:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: 'A business day''s audit report: every change, alert, refusal and button,
        and the day''s last hash.'
  /api/v1/reports/audit.xlsx:
    get:
      operationId: get_reports_audit_xlsx
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 150
      - in: query
        name: category
        schema:
          enum:
          - Ref Data
          - Notice
          - Warning
          - Breach
          - Supervisory Action
          - Access
          - ''
          type: string
          x-spec-enum-id: 8fb090b889f1af10
        description: |-
          * `Ref Data` - Ref Data
          * `Notice` - Notice
          * `Warning` - Warning
          * `Breach` - Breach
          * `Supervisory Action` - Supervisory Action
          * `Access` - Access
      - in: query
        name: clearer
        schema:
          type: string
          maxLength: 150
        description: 'For operations: one clearer''s report, in place of all'
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: The business day; by default the current one
      - in: query
        name: participant
        schema:
          type: string
          maxLength: 150
      - in: query
        name: ptlg
        schema:
          type: string
          maxLength: 150
      - in: query
        name: q
        schema:
          type: string
          maxLength: 150
        description: Words to find in a record's texts, all of them
      - in: query
        name: user
        schema:
          type: string
          maxLength: 150
      tags:
      - Reports
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            text/plain:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: 'A business day''s audit report: every change, alert, refusal and button,
        and the day''s last hash.'
  /api/v1/reports/exchange-audit.lis:
    get:
      operationId: get_reports_exchange_audit_lis
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: category
        schema:
          enum:
          - Ref Data
          - Notice
          - Warning
          - Breach
          - Supervisory Action
          - Access
          - ''
          type: string
          x-spec-enum-id: 8fb090b889f1af10
        description: |-
          * `Ref Data` - Ref Data
          * `Notice` - Notice
          * `Warning` - Warning
          * `Breach` - Breach
          * `Supervisory Action` - Supervisory Action
          * `Access` - Access
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: One business day; by default all
      - in: query
        name: q
        schema:
          type: string
          maxLength: 150
        description: Words to find in a record's texts, all of them
      - in: query
        name: user
        schema:
          type: string
          maxLength: 150
      tags:
      - Reports
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            text/plain:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The exchange-wide audit, in the audit report's layout with a column
        of reasons.
  /api/v1/reports/exchange-audit.xlsx:
    get:
      operationId: get_reports_exchange_audit_xlsx
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      parameters:
      - in: query
        name: category
        schema:
          enum:
          - Ref Data
          - Notice
          - Warning
          - Breach
          - Supervisory Action
          - Access
          - ''
          type: string
          x-spec-enum-id: 8fb090b889f1af10
        description: |-
          * `Ref Data` - Ref Data
          * `Notice` - Notice
          * `Warning` - Warning
          * `Breach` - Breach
          * `Supervisory Action` - Supervisory Action
          * `Access` - Access
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: One business day; by default all
      - in: query
        name: q
        schema:
          type: string
          maxLength: 150
        description: Words to find in a record's texts, all of them
      - in: query
        name: user
        schema:
          type: string
          maxLength: 150
      tags:
      - Reports
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            text/plain:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The exchange-wide audit, in the audit report's layout with a column
        of reasons.
  /api/v1/reports/utilization.lis:
    get:
      operationId: get_reports_utilization_lis
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 150
      - in: query
        name: clearer
        schema:
          type: string
          maxLength: 150
        description: 'For operations: one clearer''s report, in place of all'
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: The business day; by default the current one
      - in: query
        name: ptlg
        schema:
          type: string
          maxLength: 150
      - in: query
        name: q
        schema:
          type: string
          maxLength: 150
        description: Words to find in the group, account, tradable or risk type
      - in: query
        name: since
        schema:
          type: string
          format: date
        description: The first day of a range that ends with `date`
      tags:
      - Reports
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            text/plain:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: 'The utilization report of a business day or a range of them: each
        limit''s peak.'
  /api/v1/reports/utilization.xlsx:
    get:
      operationId: get_reports_utilization_xlsx
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 150
      - in: query
        name: clearer
        schema:
          type: string
          maxLength: 150
        description: 'For operations: one clearer''s report, in place of all'
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: The business day; by default the current one
      - in: query
        name: ptlg
        schema:
          type: string
          maxLength: 150
      - in: query
        name: q
        schema:
          type: string
          maxLength: 150
        description: Words to find in the group, account, tradable or risk type
      - in: query
        name: since
        schema:
          type: string
          format: date
        description: The first day of a range that ends with `date`
      tags:
      - Reports
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            text/plain:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: 'The utilization report of a business day or a range of them: each
        limit''s peak.'
  /api/v1/requests/:
    get:
      operationId: get_requests
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsRequests'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The change sets that wait for approval, oldest first.
  /api/v1/requests/{change_set}/approve/:
    post:
      operationId: post_requests_change_set_approve
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      parameters:
      - in: path
        name: change_set
        schema:
          type: integer
        required: true
      - in: query
        name: digest
        schema:
          type: string
          default: ''
          maxLength: 64
        description: Save only what that review showed, and block no group that it
          did not name
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsDecided'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: Approve someone else's request.
  /api/v1/requests/{change_set}/reject/:
    post:
      operationId: post_requests_change_set_reject
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      parameters:
      - in: path
        name: change_set
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LimitsRejectionRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsDecided'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: Reject a request.
  /api/v1/requests/{change_set}/review/:
    get:
      operationId: get_requests_change_set_review
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      parameters:
      - in: path
        name: change_set
        schema:
          type: integer
        required: true
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: What the request would do if it were granted now, and whom it would
        block at once.
  /api/v1/reviews/:
    get:
      operationId: get_reviews
      description: 'For: Clearer''s administrator, Clearer''s auditor, Exchange auditor,
        Risk Limit Manager, Exchange operations, Manager and operations.'
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightReviewListing'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - exchange_auditor
      - manager
      - operations
      - owner
      summary: The review packs, newest first, and when the next review is due.
    post:
      operationId: post_reviews
      description: 'For: Risk Limit Manager, Manager and operations.'
      tags:
      - Why?, What if? and Advice
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/InsightReviewOrderRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightReview'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Make a pack of your clearer's limits, with their peaks, breaches and
        changes over these days.
  /api/v1/reviews/{number}/pack.xlsx:
    get:
      operationId: get_reviews_number_pack_xlsx
      description: 'For: Clearer''s administrator, Clearer''s auditor, Exchange auditor,
        Risk Limit Manager, Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - exchange_auditor
      - manager
      - operations
      - owner
      summary: A pack, byte for byte as it was made.
  /api/v1/reviews/{number}/sign/:
    post:
      operationId: post_reviews_number_sign
      description: 'For: Risk Limit Manager, Manager and operations.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Why?, What if? and Advice
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/InsightSignatureRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightReview'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      summary: Sign a pack off. The audit trail gets its hash.
  /api/v1/safe-preset/:
    get:
      operationId: get_safe_preset
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsPreset'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: The safe preset, and the changes that would bring your groups under
        it.
    post:
      operationId: post_safe_preset
      description: 'For: Risk Limit Manager, Manager and operations.'
      tags:
      - Limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LimitsPresetChoiceRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsPreset'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Choose it for new groups and tradables. Under four eyes, loosening
        it takes the same call by two.
  /api/v1/schema/:
    get:
      operationId: get_schema
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Your login, and the system
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                additionalProperties: {}
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: This API's OpenAPI schema.
  /api/v1/settings/:
    get:
      operationId: get_settings
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsOverview'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Your groups with their versions, including those that the roll will
        create.
  /api/v1/sounds/:
    get:
      operationId: get_sounds
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsSoundList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Your three sounds.
  /api/v1/sounds/{level}/:
    put:
      operationId: put_sounds_level
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: level
        schema:
          type: string
          enum:
          - breach
          - notice
          - warning
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Alerts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AlertsSoundMuteRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsSound'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Mute a sound, or turn it on again.
  /api/v1/sounds/{level}/wav/:
    get:
      operationId: get_sounds_level_wav
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: level
        schema:
          type: string
          enum:
          - breach
          - notice
          - warning
        required: true
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            audio/wav:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The sound that you hear for a level.
    put:
      operationId: put_sounds_level_wav
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: level
        schema:
          type: string
          enum:
          - breach
          - notice
          - warning
        required: true
      - in: query
        name: name
        schema:
          type: string
          default: ''
          maxLength: 255
        description: The file's name, to show
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Alerts
      requestBody:
        content:
          audio/wav:
            schema:
              type: string
              format: binary
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsSound'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Replace a sound with the WAV file in the body.
    delete:
      operationId: delete_sounds_level_wav
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: level
        schema:
          type: string
          enum:
          - breach
          - notice
          - warning
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsSound'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Go back to the built-in sound.
  /api/v1/stress/:
    get:
      operationId: get_stress
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          minLength: 1
          default: ''
          maxLength: 128
        description: With all below it. By default, all that you see
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: moment
        schema:
          type: integer
          maximum: 4611686018427387904
          minimum: 0
          format: int64
          default: 0
        description: An earlier answer's, to keep to it
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
      - in: query
        name: price
        schema:
          type: number
          format: double
        description: With `volatility`, the cell whose accounts are listed
      - in: query
        name: prices
        schema:
          type: string
          minLength: 1
          default: -12,-8,-5,-2,0,2,5,8,12
          maxLength: 200
        description: Moves of the futures, in percent
      - in: query
        name: underlying
        schema:
          type: string
          minLength: 1
          default: ''
          maxLength: 128
        description: The only one that moves. By default, all do
      - in: query
        name: volatilities
        schema:
          type: string
          minLength: 1
          default: -5,0,5,10,20
          maxLength: 200
        description: Points added to implied volatilities
      - in: query
        name: volatility
        schema:
          type: number
          format: double
        description: By default, the cell with the largest shortfall or loss
      tags:
      - Accounts and credit
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditStressAnswer'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Estimate what shocks to prices and volatilities would do to the accounts'
        positions.
  /api/v1/templates/:
    get:
      operationId: get_templates
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsTemplates'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: Your clearer's templates of limits.
    post:
      operationId: post_templates
      description: 'For: Risk Limit Manager, Manager and operations.'
      tags:
      - Limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LimitsTemplateBodyRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsTemplate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Make a template.
  /api/v1/templates/{number}/:
    put:
      operationId: put_templates_number
      description: 'For: Risk Limit Manager, Manager and operations.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LimitsTemplateEditRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsTemplate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      summary: Replace a template. No group or account changes.
    delete:
      operationId: delete_templates_number
      description: 'For: Risk Limit Manager, Manager and operations.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - owner
      summary: Delete a template. No group or account changes.
  /api/v1/titles/:
    get:
      operationId: get_titles
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeDisplayNames'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The display names of your firms, groups and trading IDs, by code.
    post:
      operationId: post_titles
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations.'
      tags:
      - Exchange operations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ExchangeDisplayNameRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeSaved'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Set a display name. Operations name firms, a manager names groups,
        and either names trading IDs.
  /api/v1/tradables/:
    get:
      operationId: get_tradables
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Limits
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LimitsTradables'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The instrument types and classes that a group can have limits on.
  /api/v1/trading-ids/{name}/kill/:
    post:
      operationId: post_trading_ids_name_kill
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      summary: 'Kill Switch: stop a trading ID, and cancel its open orders, in one
        step.'
  /api/v1/trading-ids/{name}/mass-cancel/:
    post:
      operationId: post_trading_ids_name_mass_cancel
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      summary: Cancel every open order of a trading ID.
  /api/v1/trading-ids/{name}/stop/:
    post:
      operationId: post_trading_ids_name_stop
      description: 'For: Manager of some participants, Risk Limit Manager, Exchange
        operations, Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgPressRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      - unit
      summary: 'Stop a trading ID: refuse everything but cancellations.'
  /api/v1/trading-ids/{name}/unstop/:
    post:
      operationId: post_trading_ids_name_unstop
      description: 'For: Manager of some participants, Risk Limit Manager, Manager
        and operations.'
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Groups and buttons
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PtlgUnstopRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PtlgReceipt'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - owner
      summary: Lift the stop on a trading ID.
  /api/v1/utilization/:
    get:
      operationId: get_utilization
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          maxLength: 150
      - in: query
        name: clearer
        schema:
          type: string
          maxLength: 150
        description: 'For operations: one clearer''s report, in place of all'
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: The business day; by default the current one
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 500
          minimum: 1
          default: 100
      - in: query
        name: offset
        schema:
          type: integer
          maximum: 9223372036854775807
          minimum: 0
          format: int64
          default: 0
      - in: query
        name: ptlg
        schema:
          type: string
          maxLength: 150
      - in: query
        name: q
        schema:
          type: string
          maxLength: 150
        description: Words to find in the group, account, tradable or risk type
      - in: query
        name: since
        schema:
          type: string
          format: date
        description: The first day of a range that ends with `date`
      tags:
      - Reports
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReportsUtilizationPage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Each limit's peak of a business day or a range of them, those nearest
        their limits first.
  /api/v1/webhook-hosts/:
    get:
      operationId: get_webhook_hosts
      description: 'For: Exchange auditor, Exchange operations, Manager and operations.'
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsWebhookHostList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - exchange_auditor
      - operations
      - owner
      summary: The hosts that webhooks may be sent to.
    post:
      operationId: post_webhook_hosts
      description: 'For: Exchange operations, Manager and operations.'
      tags:
      - Alerts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AlertsWebhookHostRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsWebhookHost'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Allow webhooks to a host.
  /api/v1/webhook-hosts/{id}/:
    delete:
      operationId: delete_webhook_hosts_id
      description: 'For: Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - operations
      - owner
      summary: Stop all webhooks to a host.
  /api/v1/webhooks/:
    get:
      operationId: get_webhooks
      description: 'For: Risk Limit Manager, Exchange operations, Manager and operations.'
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsWebhookList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - operations
      - owner
      summary: Your webhooks, and how their deliveries fare.
    post:
      operationId: post_webhooks
      description: 'For: Risk Limit Manager, Exchange operations, Manager and operations.'
      tags:
      - Alerts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AlertsWebhookAddressRequest'
        required: true
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsWebhookAdded'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - operations
      - owner
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Add a webhook on an allowed host, for all your alerts.
  /api/v1/webhooks/{id}/:
    delete:
      operationId: delete_webhooks_id
      description: 'For: Risk Limit Manager, Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - operations
      - owner
      summary: Remove it, with the deliveries and escalations that wait for it.
  /api/v1/webhooks/{id}/test/:
    post:
      operationId: post_webhooks_id_test
      description: 'For: Risk Limit Manager, Exchange operations, Manager and operations.'
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Alerts
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AlertsWebhookTested'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - manager
      - operations
      - owner
      summary: Send it a test alert now.
  /api/v1/what-if/:
    get:
      operationId: what_if_list
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightWhatIfListing'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The stored days, and your latest runs.
    post:
      operationId: post_what_if
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Why?, What if? and Advice
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/InsightWhatIfOrderRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightWhatIfOutline'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      summary: Start to try limits on a stored day. With none, the day is played as
        it was.
  /api/v1/what-if/{number}/:
    get:
      operationId: get_what_if_number
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightWhatIfDetail'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: A run's progress, and once it is done its findings.
    delete:
      operationId: delete_what_if_number
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Stop a run, and forget it.
  /api/v1/what-if/blotters/:
    get:
      operationId: what_if_blotters_list
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/InsightBlotterOutline'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The files of orders that you have tried lately.
    post:
      operationId: post_what_if_blotters
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: name
        schema:
          type: string
          minLength: 1
          default: A file of orders
          maxLength: 200
        description: What to call the run
      - in: query
        name: options
        schema:
          type: string
          minLength: 1
          default: ''
          maxLength: 2000
        description: The command's, such as `--dates dmy --zone UTC`
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Why?, What if? and Advice
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/InsightBlotterFilesRequest'
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightBlotterOutline'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Start to read a file of orders, and to try a limits file on it if one
        is given. Nothing is imported.
  /api/v1/what-if/blotters/{number}/:
    get:
      operationId: get_what_if_blotters_number
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightBlotterDetail'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: 'Once the run is done: what was read, what was left out, and what the
        limits would have done.'
    delete:
      operationId: delete_what_if_blotters_number
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Forget a run and its report.
  /api/v1/what-if/blotters/{number}/report/:
    get:
      operationId: get_what_if_blotters_number_report
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: path
        name: number
        schema:
          type: integer
        required: true
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            text/html:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The whole report, as the command writes it.
  /api/v1/what-if/file/:
    post:
      operationId: post_what_if_file
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: date
        schema:
          type: string
          format: date
          nullable: true
        description: The business day; by default, today so far
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Why?, What if? and Advice
      requestBody:
        content:
          text/csv:
            schema:
              type: string
              format: binary
          application/octet-stream:
            schema:
              type: string
              format: binary
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightWhatIfOutline'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Start to try a limits file, CSV or xlsx, on a stored day. Nothing is
        imported.
  /api/v1/why/:
    get:
      operationId: get_why
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          minLength: 1
          default: ''
          maxLength: 128
        description: In place of `ptlg`
      - in: query
        name: at
        schema:
          type: string
          format: date-time
          nullable: true
        description: By default, the standing breach, or else now
      - in: query
        name: counter
        schema:
          type: string
          default: ''
          maxLength: 40
        description: Without it, the day alone
      - in: query
        name: date
        schema:
          type: string
          format: date
          nullable: true
        description: The business day; by default, today
      - in: query
        name: ptlg
        schema:
          type: string
          minLength: 1
          default: ''
          maxLength: 100
      - in: query
        name: tradable
        schema:
          type: string
          default: ''
          maxLength: 128
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightWhyAnswer'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: A counter through the day, what made it up at one moment, and the ways
        out.
    post:
      operationId: post_why
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: account
        schema:
          type: string
          minLength: 1
          default: ''
          maxLength: 128
        description: In place of `ptlg`
      - in: query
        name: at
        schema:
          type: string
          format: date-time
          nullable: true
        description: By default, the standing breach, or else now
      - in: query
        name: counter
        schema:
          type: string
          default: ''
          maxLength: 40
        description: Without it, the day alone
      - in: query
        name: date
        schema:
          type: string
          format: date
          nullable: true
        description: The business day; by default, today
      - in: query
        name: ptlg
        schema:
          type: string
          minLength: 1
          default: ''
          maxLength: 100
      - in: query
        name: tradable
        schema:
          type: string
          default: ''
          maxLength: 128
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Why?, What if? and Advice
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InsightWhyAnswer'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: The same, but it also starts the replay that the answer needs.
  /api/v1/workbook/:
    post:
      operationId: post_workbook
      description: |-
        The body is the xlsx file. A 400 lists every fault by sheet and line in `faults`, and saves nothing. A 409 with
        the reason `partly_imported` says what was saved, and has any new `secrets`.

        For: Manager of some participants, Risk Limit Manager, Exchange operations, Manager and operations.
      parameters:
      - in: query
        name: digest
        schema:
          type: string
          default: ''
          maxLength: 96
        description: Save only what it showed
      - in: query
        name: dry_run
        schema:
          type: boolean
          default: false
        description: Only list the changes
      - in: query
        name: filename
        schema:
          type: string
          default: ''
          maxLength: 200
      - in: query
        name: leave_out
        schema:
          type: boolean
          default: false
        description: Import the rest, if your role may not do it all
      - in: query
        name: reason
        schema:
          type: string
          default: ''
          maxLength: 500
        description: For the exchange-wide audit
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A random id for this action. A repeat under it gets the first
          reply, and does nothing again.
      tags:
      - Exchange operations
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExchangeWorkbookOutcome'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - desk
      - manager
      - operations
      - owner
      summary: Import a workbook of firms, groups, trading IDs, accounts, series,
        rates and limits.
  /api/v1/workbook.xlsx:
    get:
      operationId: get_workbook_xlsx
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      parameters:
      - in: query
        name: template
        schema:
          type: boolean
          default: false
        description: A few example rows instead of today's series
      tags:
      - Exchange operations
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: All that you see, as a workbook that imports again as no change. Or
        the template.
  /metrics:
    get:
      operationId: get_metrics
      description: 'For: Clearer''s administrator, Clearer''s auditor, Manager of
        some participants, Exchange auditor, Risk Limit Manager, Exchange operations,
        Manager and operations, Trading Unit.'
      tags:
      - Your login, and the system
      security:
      - tokenAuth: []
      - cookieAuth: []
      responses:
        '200':
          content:
            text/plain:
              schema:
                type: string
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '500':
          description: The server failed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
        '503':
          description: The engine or the database is not answering
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Refusal'
      x-roles:
      - administrator
      - auditor
      - desk
      - exchange_auditor
      - manager
      - operations
      - owner
      - unit
      summary: Prometheus metrics for the groups that you see.
components:
  schemas:
    AlertsAcknowledged:
      type: object
      properties:
        acknowledged:
          type: integer
          description: How many, with those that an escalation or a list stands for
      required:
      - acknowledged
    AlertsAcknowledgingRequest:
      type: object
      properties:
        alerts:
          type: array
          items:
            type: integer
            maximum: 9223372036854775807
            minimum: 0
            format: int64
          maxItems: 500
          minItems: 1
        comment:
          type: string
          default: ''
          maxLength: 500
      required:
      - alerts
    AlertsAlertPage:
      type: object
      properties:
        alerts:
          type: array
          items:
            $ref: '#/components/schemas/AlertsFeedAlert'
        more:
          type: boolean
          description: Whether older ones match too
      required:
      - alerts
      - more
    AlertsButtonReasonRequest:
      type: object
      properties:
        request_id:
          type: string
          minLength: 1
          description: The one that you gave the button
          maxLength: 64
        reason:
          type: string
          minLength: 1
          maxLength: 500
      required:
      - reason
      - request_id
    AlertsDestination:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        clearer:
          type: string
          maxLength: 32
        created:
          type: string
          format: date-time
        waiting:
          type: integer
          readOnly: true
          description: Alerts not yet delivered
        delivered:
          type: integer
          readOnly: true
        error:
          type: string
          readOnly: true
          nullable: true
          description: Why alerts are not arriving
        kind:
          enum:
          - mail
          - slack
          - teams
          - pagerduty
          - pushover
          - webhook
          type: string
          description: |-
            * `mail` - Mail
            * `slack` - Slack
            * `teams` - Teams
            * `pagerduty` - PagerDuty
            * `pushover` - Pushover
            * `webhook` - Webhook
          x-spec-enum-id: ae40605d0b3e9327
        address:
          type: string
          description: Of a chat or a pager, only the host is shown again
          maxLength: 1000
        name:
          type: string
          default: ''
          maxLength: 60
        participant:
          type: string
          default: ''
          description: Empty for them all
          maxLength: 32
        level:
          enum:
          - info
          - notice
          - warning
          - breach
          type: string
          x-spec-enum-id: dbb2fc614744914d
          default: warning
          description: |-
            The lowest that it gets

            * `info` - Info
            * `notice` - Notice
            * `warning` - Warning
            * `breach` - Breach
        wait:
          type: integer
          maximum: 1440
          minimum: 0
          default: 0
          description: If not 0, it gets only breaches unacknowledged so many minutes
      required:
      - address
      - delivered
      - error
      - id
      - kind
      - waiting
    AlertsDestinationAdded:
      type: object
      properties:
        id:
          type: integer
        secret:
          type: string
          description: A webhook's signing secret. It is shown this once
      required:
      - id
      - secret
    AlertsDestinationList:
      type: object
      properties:
        destinations:
          type: array
          items:
            $ref: '#/components/schemas/AlertsDestination'
        links:
          type: boolean
          description: 'Whether messages can link to the console: TRADEGUARD_URL is
            set'
      required:
      - destinations
      - links
    AlertsFeedAlert:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        link:
          type: string
          readOnly: true
          description: Its absolute address; empty unless TRADEGUARD_URL is set
        acknowledged:
          type: boolean
          description: By your firm
        remarks:
          type: array
          items:
            $ref: '#/components/schemas/AlertsRemark'
        request_id:
          type: string
          readOnly: true
          description: Of a button that you pressed; else empty
        at:
          type: string
          format: date-time
        level:
          enum:
          - info
          - notice
          - warning
          - breach
          type: string
          description: |-
            * `info` - Info
            * `notice` - Notice
            * `warning` - Warning
            * `breach` - Breach
          x-spec-enum-id: dbb2fc614744914d
        kind:
          type: string
        clearer:
          type: string
        participant:
          type: string
        ptlg:
          type: string
        account:
          type: string
        user:
          type: string
        title:
          type: string
        text:
          type: string
        why:
          type: string
          description: The address of its Why? page
        url:
          type: string
          description: The page where it can be dealt with
        details: {}
      required:
      - acknowledged
      - id
      - kind
      - level
      - link
      - remarks
      - request_id
      - title
    AlertsHandoverNote:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        by:
          type: string
        at:
          type: string
          format: date-time
        text:
          type: string
      required:
      - by
      - id
      - text
    AlertsHandoverNotes:
      type: object
      properties:
        notes:
          type: array
          items:
            $ref: '#/components/schemas/AlertsHandoverNote'
      required:
      - notes
    AlertsHandoverTextRequest:
      type: object
      properties:
        text:
          type: string
          minLength: 1
          maxLength: 4000
      required:
      - text
    AlertsMail:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        created:
          type: string
          format: date-time
        address:
          type: string
        subject:
          type: string
        body:
          type: string
        state:
          type: string
          description: waiting, sent, failed, or kept where there is no mail server
        attempts:
          type: integer
        error:
          type: string
      required:
      - address
      - attempts
      - body
      - id
      - state
      - subject
    AlertsMailPage:
      type: object
      properties:
        mail:
          type: array
          items:
            $ref: '#/components/schemas/AlertsMail'
        more:
          type: boolean
        smtp:
          type: boolean
          description: Whether this installation has a mail server
      required:
      - mail
      - more
      - smtp
    AlertsNewDestinationRequest:
      type: object
      properties:
        kind:
          enum:
          - mail
          - slack
          - teams
          - pagerduty
          - pushover
          - webhook
          type: string
          description: |-
            * `mail` - Mail
            * `slack` - Slack
            * `teams` - Teams
            * `pagerduty` - PagerDuty
            * `pushover` - Pushover
            * `webhook` - Webhook
          x-spec-enum-id: ae40605d0b3e9327
        address:
          type: string
          minLength: 1
          description: Of a chat or a pager, only the host is shown again
          maxLength: 1000
        name:
          type: string
          default: ''
          maxLength: 60
        participant:
          type: string
          default: ''
          description: Empty for them all
          maxLength: 32
        level:
          enum:
          - info
          - notice
          - warning
          - breach
          type: string
          x-spec-enum-id: dbb2fc614744914d
          default: warning
          description: |-
            The lowest that it gets

            * `info` - Info
            * `notice` - Notice
            * `warning` - Warning
            * `breach` - Breach
        wait:
          type: integer
          maximum: 1440
          minimum: 0
          default: 0
          description: If not 0, it gets only breaches unacknowledged so many minutes
        key:
          type: string
          default: ''
          description: A pager's
          maxLength: 200
        exchange:
          type: boolean
          default: false
          description: Operations' alerts, for a login that has a firm too
      required:
      - address
      - kind
    AlertsRemark:
      type: object
      properties:
        kind:
          type: string
          description: acknowledged, or reason for a button
        by:
          type: string
        at:
          type: string
          format: date-time
        text:
          type: string
      required:
      - by
      - kind
    AlertsSound:
      type: object
      properties:
        level:
          type: string
        muted:
          type: boolean
        name:
          type: string
          description: Of your own WAV file; empty for the built-in sound
        url:
          type: string
          readOnly: true
      required:
      - level
      - muted
      - name
      - url
    AlertsSoundList:
      type: object
      properties:
        sounds:
          type: array
          items:
            $ref: '#/components/schemas/AlertsSound'
      required:
      - sounds
    AlertsSoundMuteRequest:
      type: object
      properties:
        muted:
          type: boolean
      required:
      - muted
    AlertsWebhook:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        clearer:
          type: string
          maxLength: 32
        created:
          type: string
          format: date-time
        waiting:
          type: integer
          readOnly: true
          description: Alerts not yet delivered
        delivered:
          type: integer
          readOnly: true
        error:
          type: string
          readOnly: true
          nullable: true
          description: Why alerts are not arriving
        url:
          type: string
          maxLength: 500
      required:
      - delivered
      - error
      - id
      - url
      - waiting
    AlertsWebhookAdded:
      type: object
      properties:
        url:
          type: string
          maxLength: 500
        id:
          type: integer
        secret:
          type: string
          description: The signing secret. It is shown this once
      required:
      - id
      - secret
      - url
    AlertsWebhookAddressRequest:
      type: object
      properties:
        url:
          type: string
          minLength: 1
          maxLength: 500
      required:
      - url
    AlertsWebhookHost:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        origin:
          type: string
          description: Scheme, host and port; https if it names no scheme
          maxLength: 280
      required:
      - id
      - origin
    AlertsWebhookHostList:
      type: object
      properties:
        hosts:
          type: array
          items:
            $ref: '#/components/schemas/AlertsWebhookHost'
      required:
      - hosts
    AlertsWebhookHostRequest:
      type: object
      properties:
        origin:
          type: string
          minLength: 1
          description: Scheme, host and port; https if it names no scheme
          maxLength: 280
      required:
      - origin
    AlertsWebhookList:
      type: object
      properties:
        webhooks:
          type: array
          items:
            $ref: '#/components/schemas/AlertsWebhook'
      required:
      - webhooks
    AlertsWebhookTested:
      type: object
      properties:
        delivered:
          type: boolean
        error:
          type: string
      required:
      - delivered
      - error
    CreditAccountMargin:
      type: object
      properties:
        ok:
          type: boolean
        total:
          type: integer
        margin:
          type: array
          items:
            $ref: '#/components/schemas/CreditCommodityMargin'
      required:
      - margin
      - ok
      - total
    CreditAccountPosition:
      type: object
      properties:
        account:
          type: string
        series:
          type: string
        commodity:
          type: string
          nullable: true
          description: Null with no risk array
        qty:
          type: integer
          description: Negative if short
        opening_qty:
          type: integer
        opening_price:
          type: string
          nullable: true
        buying:
          type: integer
          description: In open orders
        selling:
          type: integer
          description: In open orders
        mark:
          type: string
          nullable: true
        marked_at:
          type: string
          nullable: true
          description: When the mark was last set
        stale:
          type: boolean
          description: Whether that is longer ago than operations allow
        pnl:
          type: string
          description: Today's, in HKD
      required:
      - account
      - buying
      - commodity
      - mark
      - marked_at
      - opening_price
      - opening_qty
      - pnl
      - qty
      - selling
      - series
      - stale
    CreditAccountPositions:
      type: object
      properties:
        ok:
          type: boolean
        total:
          type: integer
        positions:
          type: array
          items:
            $ref: '#/components/schemas/CreditAccountPosition'
      required:
      - ok
      - positions
      - total
    CreditCloseout:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/CreditClosingRow'
        more:
          type: boolean
          description: 'There are over 2,000 positions: flatten the accounts below,
            in turn'
        trading:
          type: integer
          description: How many of these accounts are not stopped, and could open
            positions again
        users:
          type: array
          items:
            $ref: '#/components/schemas/CreditClosingUser'
          description: The trading IDs that may send the orders
      required:
      - more
      - results
      - trading
      - users
    CreditClosingOrderRequest:
      type: object
      properties:
        account:
          type: string
          minLength: 1
          maxLength: 128
        user:
          type: string
          minLength: 1
          description: A trading ID of the account's participant
          maxLength: 128
        series:
          type: string
          minLength: 1
          maxLength: 128
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
        qty:
          type: integer
          maximum: 1000000000
          minimum: 1
          description: It is cut to what is left to close
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
          description: It is drawn in to the band
      required:
      - account
      - price
      - qty
      - series
      - side
      - user
    CreditClosingRow:
      type: object
      properties:
        account:
          type: string
        title:
          type: string
          description: The account's display name
        participant:
          type: string
        series:
          type: string
        position:
          type: integer
        mark:
          type: string
          nullable: true
        marked_at:
          type: string
          nullable: true
          description: When the mark was last set
        stale:
          type: boolean
          description: Whether that is longer ago than operations allow
        working:
          type: integer
          description: In its open orders on the closing side
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
        qty:
          type: integer
          description: What a closing order could be for now
        price:
          type: string
          nullable: true
          description: The edge of the band
        obstacle:
          type: string
          nullable: true
          description: What would refuse that order
      required:
      - account
      - mark
      - marked_at
      - obstacle
      - participant
      - position
      - price
      - qty
      - series
      - side
      - stale
      - title
      - working
    CreditClosingUser:
      type: object
      properties:
        user:
          type: string
        participant:
          type: string
      required:
      - participant
      - user
    CreditCommodityMargin:
      type: object
      properties:
        account:
          type: string
        commodity:
          type: string
          nullable: true
          description: Null for the series with no risk array, margined at their UMRs
        margin:
          type: string
        worst_margin:
          type: string
          description: If the open orders fill in the worst way
        parts:
          allOf:
          - $ref: '#/components/schemas/CreditMarginParts'
          nullable: true
          description: Of `margin`
      required:
      - account
      - commodity
      - margin
      - parts
      - worst_margin
    CreditCreditFileDetail:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        findings:
          $ref: '#/components/schemas/CreditFileFindings'
        needs_second_manager:
          type: boolean
          readOnly: true
        state:
          enum:
          - previewed
          - waiting
          - sending
          - loaded
          - dropped
          type: string
          description: |-
            * `previewed` - Previewed
            * `waiting` - Waiting
            * `sending` - Sending
            * `loaded` - Loaded
            * `dropped` - Dropped
          x-spec-enum-id: f09578d4f31664d6
        filename:
          type: string
          maxLength: 200
        sha256:
          type: string
          maxLength: 64
        business_date:
          type: string
          format: date
        file_date:
          type: string
          format: date
          nullable: true
          description: The date that a risk parameter file gives itself
        summary:
          type: string
        author:
          type: string
          maxLength: 150
        approver:
          type: string
          maxLength: 150
        reason:
          type: string
          maxLength: 500
        created:
          type: string
          format: date-time
          description: When its preview began
        loaded:
          type: string
          format: date-time
          nullable: true
        outcome:
          type: string
          description: Why it was dropped
      required:
      - author
      - business_date
      - findings
      - id
      - needs_second_manager
      - sha256
      - summary
    CreditCreditFilePage:
      type: object
      properties:
        total:
          type: integer
        results:
          type: array
          items:
            $ref: '#/components/schemas/CreditCreditFileRow'
      required:
      - results
      - total
    CreditCreditFileRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        state:
          enum:
          - previewed
          - waiting
          - sending
          - loaded
          - dropped
          type: string
          description: |-
            * `previewed` - Previewed
            * `waiting` - Waiting
            * `sending` - Sending
            * `loaded` - Loaded
            * `dropped` - Dropped
          x-spec-enum-id: f09578d4f31664d6
        filename:
          type: string
          maxLength: 200
        sha256:
          type: string
          maxLength: 64
        business_date:
          type: string
          format: date
        file_date:
          type: string
          format: date
          nullable: true
          description: The date that a risk parameter file gives itself
        summary:
          type: string
        author:
          type: string
          maxLength: 150
        approver:
          type: string
          maxLength: 150
        reason:
          type: string
          maxLength: 500
        created:
          type: string
          format: date-time
          description: When its preview began
        loaded:
          type: string
          format: date-time
          nullable: true
        outcome:
          type: string
          description: Why it was dropped
      required:
      - author
      - business_date
      - id
      - sha256
      - summary
    CreditFileDecisionRequest:
      type: object
      properties:
        reason:
          type: string
          default: ''
          maxLength: 500
    CreditFileFindings:
      type: object
      properties:
        changes:
          type: integer
          description: 0 for a file that changes nothing, which can't be loaded
        notes:
          type: array
          items:
            type: string
        counts:
          type: object
          additionalProperties:
            type: integer
          description: Of the lines of each kind
        lines:
          type: array
          items:
            $ref: '#/components/schemas/CreditFileLine'
          description: The first 500 of each kind. The report has them all
        short_count:
          type: integer
        short:
          type: array
          items:
            $ref: '#/components/schemas/CreditShortfall'
          description: The first 500, beginning with those that the file makes so
      required:
      - changes
      - counts
      - lines
      - notes
      - short
      - short_count
    CreditFileLine:
      type: object
      properties:
        what:
          type: string
          description: One of position, equity, price, no_array, old_array, unmatched,
            unused
        line:
          type: integer
          nullable: true
          description: Null for what the file leaves out
        account:
          type: string
        name:
          type: string
          description: A series, a contract, or what was not used
        old:
          type: string
        new:
          type: string
        text:
          type: string
      required:
      - account
      - line
      - name
      - new
      - old
      - text
      - what
    CreditFilledOutsideRequest:
      type: object
      properties:
        user:
          type: string
          minLength: 1
          description: The trading ID whose group it counts for
          maxLength: 64
        series:
          type: string
          minLength: 1
          maxLength: 64
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
        qty:
          type: integer
          maximum: 1000000000
          minimum: 1
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
        trade_id:
          type: string
          minLength: 1
          description: It counts once a day for each ID and source
          maxLength: 128
        account:
          type: string
          minLength: 1
          description: By default, the trading ID's
          maxLength: 128
        source:
          type: string
          minLength: 1
          description: Where it was done
          maxLength: 128
      required:
      - price
      - qty
      - series
      - side
      - trade_id
      - user
    CreditFlattenOrderRequest:
      type: object
      properties:
        band:
          type: string
          format: decimal
          default: '1.00'
          description: How far from the mark a future may trade, in percent
        option_band:
          type: string
          format: decimal
          default: '10.00'
          description: How far from the mark an option may trade, in percent
        rest:
          type: boolean
          default: false
          description: What doesn't fill at once works for the day, and is not cancelled
        orders:
          type: array
          items:
            $ref: '#/components/schemas/CreditClosingOrderRequest'
          maxItems: 2000
          minItems: 1
        reason:
          type: string
          minLength: 1
          description: For the audit trail
      required:
      - orders
    CreditFlattened:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/CreditSentOrder'
          description: One for each of `orders`
      required:
      - results
    CreditLiveAccount:
      type: object
      properties:
        account:
          type: string
        clearer:
          type: string
        participant:
          type: string
          nullable: true
          description: Null for a parent, whose figures are the sums below it
        parent:
          type: string
          nullable: true
        counters:
          type: object
          additionalProperties:
            type: string
            nullable: true
          description: '`PNL`, `EQUITY`, `MARGIN`, `WORST_MARGIN` and `AVAILABLE`,
            in HKD. The last is null with no line'
        limits:
          type: object
          additionalProperties:
            type: integer
          description: Those that are not at their default
        levels:
          type: object
          additionalProperties:
            type: string
          description: Of `LOSS`, `WORST_MARGIN` and `AVAILABLE`, where they have
            one
        tradables:
          type: object
          additionalProperties:
            type: object
            additionalProperties: {}
          description: The counters, limits and levels of each that has a limit
        blocks:
          type: array
          items:
            type: string
          description: 'Its own: `LOSS` and `STOP`'
        stop_id:
          type: integer
          nullable: true
        from_above:
          type: array
          items:
            type: string
          description: '`LOSS`, `STOP` and `LIQUIDATE_ONLY` of accounts above it'
        open_orders:
          type: integer
        remaining:
          type: integer
          description: Cancellations that a button still waits for
        unmarked:
          type: integer
          description: Its own positions that have no mark, and so no profit
        stale:
          type: integer
          description: Its own positions whose mark is stale
        without_array:
          type: integer
          description: Its own positions that have no risk array, and are margined
            at the UMR
      required:
      - account
      - blocks
      - clearer
      - counters
      - from_above
      - levels
      - limits
      - open_orders
      - parent
      - participant
      - remaining
      - stale
      - stop_id
      - tradables
      - unmarked
      - without_array
    CreditLiveAccounts:
      type: object
      properties:
        ok:
          type: boolean
        total:
          type: integer
        accounts:
          type: array
          items:
            $ref: '#/components/schemas/CreditLiveAccount'
      required:
      - accounts
      - ok
      - total
    CreditMarginParts:
      type: object
      properties:
        scan:
          type: string
        scenario:
          type: integer
          nullable: true
          description: The worst, from 1 to 16. Null if none loses
        spreads:
          type: string
          description: Their charge
        minimum:
          type: string
          description: The short option minimum
      required:
      - minimum
      - scan
      - scenario
      - spreads
    CreditPriceMove:
      type: object
      properties:
        line:
          type: integer
        series:
          type: string
        mark:
          type: string
          nullable: true
          description: Until now
        price:
          type: string
        percent:
          type: string
          nullable: true
      required:
      - line
      - mark
      - percent
      - price
      - series
    CreditPricesFileRead:
      type: object
      properties:
        ok:
          type: boolean
        prices:
          type: integer
        blank:
          type: integer
          description: Rows with no price, which are left out
        unknown:
          type: integer
          description: Series that are not listed, and were left out
        moves:
          type: array
          items:
            $ref: '#/components/schemas/CreditPriceMove'
          description: 'Of a dry run: the 200 largest'
      required:
      - blank
      - ok
      - prices
      - unknown
    CreditPricesSentRequest:
      type: object
      properties:
        prices:
          type: object
          additionalProperties:
            type: string
            format: decimal
            pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
          description: By series. If one is refused, none is set
        why:
          type: string
          minLength: 1
          description: With a reason, each price is in the exchange's audit
          maxLength: 200
      required:
      - prices
    CreditSentOrder:
      type: object
      properties:
        account:
          type: string
        series:
          type: string
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
        ids:
          type: array
          items:
            type: string
          description: Several, if the exchange's size limit split it
        qty:
          type: integer
          description: What was sent
        price:
          type: string
          nullable: true
        filled:
          type: integer
          description: At once. An outside venue's fills come later
        reason:
          type: string
          nullable: true
          description: Why less was sent than you asked
        text:
          type: string
          nullable: true
      required:
      - account
      - filled
      - ids
      - price
      - qty
      - reason
      - series
      - side
      - text
    CreditSeriesMark:
      type: object
      properties:
        series:
          type: string
        mark:
          type: string
        marked_at:
          type: string
          nullable: true
          description: When it was last set
        stale:
          type: boolean
      required:
      - mark
      - marked_at
      - series
      - stale
    CreditSeriesMarks:
      type: object
      properties:
        ok:
          type: boolean
        marks:
          type: array
          items:
            $ref: '#/components/schemas/CreditSeriesMark'
        total:
          type: integer
        stale:
          type: integer
          description: How many of the marks that a price has set are stale
        stale_after:
          type: integer
          description: In seconds. With 0, no mark is ever stale
      required:
      - marks
      - ok
      - stale
      - stale_after
      - total
    CreditShortfall:
      type: object
      properties:
        account:
          type: string
        why:
          type: array
          items:
            type: string
          description: Of CREDIT_LINE, MAX_MARGIN and MAX_LOSS
        already:
          type: boolean
          description: It is so without the file too
        old_margin:
          type: string
          description: WORST_MARGIN without the file
        margin:
          type: string
        old_available:
          type: string
          nullable: true
        available:
          type: string
          nullable: true
      required:
      - account
      - already
      - available
      - margin
      - old_available
      - old_margin
      - why
    CreditStaleTimeRequest:
      type: object
      properties:
        seconds:
          type: integer
          maximum: 604800
          minimum: 0
          description: With 0, no mark is ever stale
      required:
      - seconds
    CreditStressAnswer:
      type: object
      properties:
        estimate:
          allOf:
          - $ref: '#/components/schemas/CreditStressEstimate'
          nullable: true
          description: 'In whole HKD. Null while the journal is read: ask again'
        percent:
          type: integer
          description: How much of today's journal has been read
      required:
      - estimate
      - percent
    CreditStressCell:
      type: object
      properties:
        gain:
          type: integer
        under_water:
          type: integer
          description: Accounts whose equity would be negative
        shortfall:
          type: integer
          description: The sum of those negative equities
      required:
      - gain
      - shortfall
      - under_water
    CreditStressDoubt:
      type: object
      properties:
        fault:
          enum:
          - no_mark
          - no_terms
          - no_future
          - no_time
          - below_intrinsic
          - too_dear
          - stale_mark
          type: string
          description: |-
            * `no_mark` - no_mark
            * `no_terms` - no_terms
            * `no_future` - no_future
            * `no_time` - no_time
            * `below_intrinsic` - below_intrinsic
            * `too_dear` - too_dear
            * `stale_mark` - stale_mark
          x-spec-enum-id: aec780eda891ebed
        counted:
          enum:
          - left_out
          - intrinsic
          - nearest_strike
          - parity
          - nearest_month
          - last_mark
          type: string
          description: |-
            * `left_out` - left_out
            * `intrinsic` - intrinsic
            * `nearest_strike` - nearest_strike
            * `parity` - parity
            * `nearest_month` - nearest_month
            * `last_mark` - last_mark
          x-spec-enum-id: 5139ddd98598b1a3
        series:
          type: array
          items:
            type: string
          description: At most 200
        series_count:
          type: integer
        contracts:
          type: integer
      required:
      - contracts
      - counted
      - fault
      - series
      - series_count
    CreditStressEstimate:
      type: object
      properties:
        moment:
          type: integer
        at:
          type: string
          format: date-time
        underlyings:
          type: array
          items:
            type: string
        accounts:
          type: integer
          description: Those that hold a position, or are under water without one
        positions:
          type: integer
        prices:
          type: array
          items:
            type: number
            format: double
        volatilities:
          type: array
          items:
            type: number
            format: double
        grid:
          type: array
          items:
            type: array
            items:
              $ref: '#/components/schemas/CreditStressCell'
          description: A row for each volatility shock
        price:
          type: number
          format: double
        volatility:
          type: number
          format: double
        results:
          type: array
          items:
            $ref: '#/components/schemas/CreditStressedAccount'
          description: In the chosen cell, the least equity first
        doubts:
          type: array
          items:
            $ref: '#/components/schemas/CreditStressDoubt'
      required:
      - accounts
      - at
      - doubts
      - grid
      - moment
      - positions
      - price
      - prices
      - results
      - underlyings
      - volatilities
      - volatility
    CreditStressedAccount:
      type: object
      properties:
        account:
          type: string
        title:
          type: string
          description: Its display name
        equity:
          type: integer
        gain:
          type: integer
        equity_after:
          type: integer
        gains:
          type: array
          items:
            type: integer
          description: Under each price shock, at the chosen volatility
        left_out:
          type: array
          items:
            type: string
          description: Its series that could not be repriced at all
      required:
      - account
      - equity
      - equity_after
      - gain
      - gains
      - left_out
      - title
    ExchangeAccess:
      type: object
      properties:
        id:
          type: integer
        at:
          type: string
          format: date-time
          readOnly: true
        username:
          type: string
        what:
          type: string
        address:
          type: string
      required:
      - address
      - at
      - id
      - username
      - what
    ExchangeAccessPage:
      type: object
      properties:
        total:
          type: integer
        results:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeAccess'
      required:
      - results
      - total
    ExchangeBlockedWhenOn:
      type: object
      properties:
        breaching:
          type: array
          items:
            type: string
          description: Groups that would breach at once
        blocked:
          type: array
          items:
            type: string
          description: Groups with an older block or stop
      required:
      - blocked
      - breaching
    ExchangeBreach:
      type: object
      properties:
        ptlg:
          type: string
        counter:
          type: string
        tradable:
          type: string
          nullable: true
        value:
          description: Money as a string, contracts as a number
        limit:
          type: integer
      required:
      - counter
      - limit
      - ptlg
      - value
    ExchangeCalendarYear:
      type: object
      properties:
        year:
          type: integer
        open_from:
          type: string
          format: date
          description: The earliest date that can be changed
        days:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeDay'
        underlyings:
          type: array
          items:
            type: string
      required:
      - days
      - open_from
      - underlyings
      - year
    ExchangeClearerRow:
      type: object
      properties:
        name:
          type: string
        participants:
          type: integer
        has_secret:
          type: boolean
          description: Whether its FIX drop copy can log in
      required:
      - has_secret
      - name
      - participants
    ExchangeClearerRowPage:
      type: object
      properties:
        total:
          type: integer
        results:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeClearerRow'
      required:
      - results
      - total
    ExchangeCounts:
      type: object
      properties:
        participants:
          type: integer
        trading_ids:
          type: integer
        managers:
          type: integer
        limits:
          type: integer
        series:
          type: integer
        unrated_series:
          type: integer
        staged_uploads:
          type: integer
      required:
      - limits
      - managers
      - participants
      - series
      - staged_uploads
      - trading_ids
      - unrated_series
    ExchangeCurrencyRow:
      type: object
      properties:
        currency:
          type: string
        rate:
          type: string
          description: HKD for one unit
        author:
          type: string
        changed:
          type: string
          format: date-time
        series:
          type: integer
          description: How many of today's series are priced in it
        waiting:
          type: integer
          description: How many of those keep an earlier rate until the next roll
      required:
      - author
      - changed
      - currency
      - rate
      - series
      - waiting
    ExchangeCurrencyTable:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeCurrencyRow'
      required:
      - results
    ExchangeDay:
      type: object
      properties:
        date:
          type: string
          format: date
        kind:
          enum:
          - full
          - half
          - closed
          type: string
          description: |-
            * `full` - Full
            * `half` - Half
            * `closed` - Closed
          x-spec-enum-id: 57a6b6f9cb504a16
        published:
          enum:
          - full
          - half
          - closed
          type: string
          x-spec-enum-id: 57a6b6f9cb504a16
          description: |-
            Its kind before operations overruled it

            * `full` - Full
            * `half` - Half
            * `closed` - Closed
        name:
          type: string
        reason:
          type: string
        no_after_hours:
          type: string
          description: Why it has no after-hours session
        exceptions:
          type: object
          additionalProperties:
            type: string
          description: The products whose kind is another
      required:
      - date
      - exceptions
      - kind
      - name
      - no_after_hours
      - published
      - reason
    ExchangeDayKindRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
        underlying:
          type: string
          default: ''
          description: By default, every product
          maxLength: 64
        date:
          type: string
          format: date
        kind:
          enum:
          - full
          - half
          - closed
          type: string
          description: |-
            * `full` - Full
            * `half` - Half
            * `closed` - Closed
          x-spec-enum-id: 57a6b6f9cb504a16
        shown:
          type: string
          minLength: 1
          description: The kind that you saw. A 409 if it changed
          maxLength: 6
      required:
      - date
      - kind
      - reason
    ExchangeDifference:
      type: object
      properties:
        field:
          type: string
        old:
          type: string
        new:
          type: string
      required:
      - field
      - new
      - old
    ExchangeDisplayNameRequest:
      type: object
      properties:
        reason:
          type: string
          default: ''
          description: For the exchange-wide audit
          maxLength: 500
        of:
          enum:
          - clearer
          - participant
          - ptlg
          - user
          type: string
          description: |-
            * `clearer` - clearer
            * `participant` - participant
            * `ptlg` - ptlg
            * `user` - user
          x-spec-enum-id: 19502ca63889f211
        name:
          type: string
          minLength: 1
          description: Its code
          maxLength: 100
        title:
          type: string
          description: In any script. Empty takes it away
      required:
      - name
      - of
      - title
    ExchangeDisplayNames:
      type: object
      properties:
        clearer:
          type: object
          additionalProperties:
            type: string
        participant:
          type: object
          additionalProperties:
            type: string
        ptlg:
          type: object
          additionalProperties:
            type: string
        user:
          type: object
          additionalProperties:
            type: string
          description: Of trading IDs
      required:
      - clearer
      - participant
      - ptlg
      - user
    ExchangeEngineProcess:
      type: object
      properties:
        role:
          type: string
        pid:
          type: integer
        seq:
          type: integer
          nullable: true
          description: The last batch of the journal that it has
        fault:
          type: string
          nullable: true
        gateway_port:
          type: integer
          nullable: true
        fix_port:
          type: integer
          nullable: true
        connected_users:
          type: integer
          nullable: true
        set_aside:
          type: integer
          nullable: true
          description: Commands that made it fail, and were not applied
      required:
      - connected_users
      - fault
      - fix_port
      - gateway_port
      - pid
      - role
      - seq
      - set_aside
    ExchangeGroupRole:
      type: object
      properties:
        id:
          type: integer
        group:
          type: string
        role:
          type: string
        firm:
          type: string
        participants:
          type: array
          items:
            type: string
      required:
      - firm
      - group
      - id
      - participants
      - role
    ExchangeGroupRolePage:
      type: object
      properties:
        total:
          type: integer
        results:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeGroupRole'
      required:
      - results
      - total
    ExchangeHealthCheck:
      type: object
      properties:
        name:
          type: string
        title:
          type: string
        ok:
          type: boolean
        text:
          type: string
      required:
      - name
      - ok
      - text
      - title
    ExchangeLogOutWithReasonRequest:
      type: object
      properties:
        tokens:
          type: boolean
          default: false
          description: Whether its API tokens are revoked too
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
      required:
      - reason
    ExchangeLoginRow:
      type: object
      properties:
        username:
          type: string
        role:
          enum:
          - manager
          - unit
          - operations
          - owner
          - desk
          - administrator
          - auditor
          - exchange_auditor
          - ''
          type: string
          x-spec-enum-id: 94aa22c583532e1b
          description: |-
            Empty once its provider's groups give it none

            * `manager` - Risk Limit Manager
            * `unit` - Trading Unit
            * `operations` - Exchange operations
            * `owner` - Manager and operations
            * `desk` - Manager of some participants
            * `administrator` - Clearer's administrator
            * `auditor` - Clearer's auditor
            * `exchange_auditor` - Exchange auditor
        firm:
          type: string
        participants:
          type: array
          items:
            type: string
          description: Those that it sees, if not all
        single_sign_on:
          type: boolean
          readOnly: true
        email:
          type: string
        totp:
          type: boolean
          description: Whether logging in takes a code
        tokens:
          type: array
          items:
            $ref: '#/components/schemas/WebToken'
        active:
          type: boolean
        locked:
          type: boolean
          description: Wrong attempts have locked it out, from at least one address
        firm_deleted:
          type: boolean
          description: If so, it can't be restored
        last_login:
          type: string
          format: date-time
          nullable: true
      required:
      - active
      - email
      - firm
      - firm_deleted
      - last_login
      - locked
      - participants
      - role
      - single_sign_on
      - tokens
      - totp
      - username
    ExchangeLoginRowPage:
      type: object
      properties:
        total:
          type: integer
        results:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeLoginRow'
      required:
      - results
      - total
    ExchangeLostOrderRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
        user:
          type: string
          minLength: 1
          maxLength: 128
        id:
          type: string
          minLength: 1
          maxLength: 128
      required:
      - id
      - reason
      - user
    ExchangeMatchingModeRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
        matching:
          enum:
          - internal
          - external
          type: string
          description: |-
            * `internal` - internal
            * `external` - external
          x-spec-enum-id: d7d09fff410cb42e
      required:
      - matching
      - reason
    ExchangeNewGroupRoleRequest:
      type: object
      properties:
        reason:
          type: string
          default: ''
          description: For the exchange-wide audit
          maxLength: 500
        role:
          enum:
          - manager
          - unit
          - operations
          - owner
          - desk
          - administrator
          - auditor
          - exchange_auditor
          type: string
          description: |-
            * `manager` - Risk Limit Manager
            * `unit` - Trading Unit
            * `operations` - Exchange operations
            * `owner` - Manager and operations
            * `desk` - Manager of some participants
            * `administrator` - Clearer's administrator
            * `auditor` - Clearer's auditor
            * `exchange_auditor` - Exchange auditor
          x-spec-enum-id: 94aa22c583532e1b
        firm:
          type: string
          default: ''
          description: Its clearer, or a unit's participant
          maxLength: 32
        participants:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 32
          description: For the role `desk`
          maxItems: 1000
        group:
          type: string
          minLength: 1
          description: Exactly as the provider's groups claim has it
          maxLength: 255
      required:
      - group
      - role
    ExchangeNewLoginRequest:
      type: object
      properties:
        reason:
          type: string
          default: ''
          description: For the exchange-wide audit
          maxLength: 500
        role:
          enum:
          - manager
          - unit
          - operations
          - owner
          - desk
          - administrator
          - auditor
          - exchange_auditor
          type: string
          description: |-
            * `manager` - Risk Limit Manager
            * `unit` - Trading Unit
            * `operations` - Exchange operations
            * `owner` - Manager and operations
            * `desk` - Manager of some participants
            * `administrator` - Clearer's administrator
            * `auditor` - Clearer's auditor
            * `exchange_auditor` - Exchange auditor
          x-spec-enum-id: 94aa22c583532e1b
        firm:
          type: string
          default: ''
          description: Its clearer, or a unit's participant
          maxLength: 32
        participants:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 32
          description: For the role `desk`
          maxItems: 1000
        username:
          type: string
          minLength: 1
          maxLength: 150
          pattern: ^[A-Za-z0-9][A-Za-z0-9_.@+-]*$
        email:
          oneOf:
          - type: string
            format: email
            default: ''
            maxLength: 254
          - type: string
            maxLength: 0
      required:
      - role
      - username
    ExchangeNewParticipantRequest:
      type: object
      properties:
        reason:
          type: string
          default: ''
          description: For the exchange-wide audit
          maxLength: 500
        clearer:
          type: string
          minLength: 1
          description: A clearer that is new is added too
          maxLength: 32
          pattern: ^[A-Za-z0-9][A-Za-z0-9-]*$
        participant:
          type: string
          minLength: 1
          maxLength: 32
          pattern: ^[A-Za-z0-9][A-Za-z0-9-]*$
        group_quota:
          type: integer
          maximum: 1000
          minimum: 1
          default: 10
          description: BASE counts
      required:
      - clearer
      - participant
    ExchangeNewRateRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
        currency:
          type: string
          minLength: 1
          description: Such as USD
          maxLength: 10
        rate:
          type: string
          minLength: 1
          description: HKD for one unit, such as 7.8
          maxLength: 40
        shown:
          type: string
          description: The rate that you saw, or empty for none. If it has changed
            since, the save is refused
          maxLength: 40
      required:
      - currency
      - rate
      - reason
    ExchangeNewSecret:
      type: object
      properties:
        user:
          type: string
        secret:
          type: string
      required:
      - secret
      - user
    ExchangeNewSeriesRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
        series:
          type: string
          minLength: 1
          maxLength: 64
        long_umr:
          type: string
          description: HKD a contract. Left out, a term stays as it is; empty, it
            is cleared
          maxLength: 64
        short_umr:
          type: string
          maxLength: 64
        margin:
          type: string
          maxLength: 64
        settlement:
          type: string
          maxLength: 64
        central_max_size:
          type: string
          maxLength: 64
        dry_run:
          type: boolean
          default: false
          description: Only tell who would breach
        digest:
          type: string
          default: ''
          description: Save only what that review showed, and block no group that
            it did not name
          maxLength: 64
        kind:
          enum:
          - future
          - call
          - put
          - combo
          type: string
          description: |-
            * `future` - future
            * `call` - call
            * `put` - put
            * `combo` - combo
          x-spec-enum-id: 72c02402c1f06c77
        type:
          type: string
          minLength: 1
          maxLength: 64
        underlying:
          type: string
          maxLength: 64
        expiry:
          type: string
          description: YYYY-MM-DD
          maxLength: 64
        strike:
          type: string
          maxLength: 64
        tick:
          type: string
          maxLength: 64
        multiplier:
          type: string
          maxLength: 64
        price_currency:
          type: string
          description: Such as USD. Its `currency_rate` then comes from the table
            of currencies
          maxLength: 64
        currency_rate:
          type: string
          maxLength: 64
        clearing_house:
          type: string
          description: HKCC or SEOCH
          maxLength: 64
        after_hours:
          type: string
          description: optional or always
          maxLength: 64
        adjusted:
          type: string
          description: Y or N
          maxLength: 64
        baits:
          type: string
          description: Y or N
          maxLength: 64
        legs:
          type: string
          description: Such as HSIZ6:-1 HSIH7:1
          maxLength: 600
        class:
          type: string
          minLength: 1
          maxLength: 64
      required:
      - class
      - kind
      - reason
      - series
      - type
    ExchangeNewTradingIdRequest:
      type: object
      properties:
        reason:
          type: string
          default: ''
          description: For the exchange-wide audit
          maxLength: 500
        name:
          type: string
          minLength: 1
          maxLength: 32
          pattern: ^[A-Za-z0-9][A-Za-z0-9-]*$
        participant:
          type: string
          minLength: 1
          maxLength: 32
      required:
      - name
      - participant
    ExchangeParticipantRow:
      type: object
      properties:
        name:
          type: string
        clearer:
          type: string
        group_quota:
          type: integer
        groups:
          type: integer
        trading_ids:
          type: integer
        leaving:
          type: boolean
          description: It is deleted at the next roll
      required:
      - clearer
      - group_quota
      - groups
      - leaving
      - name
      - trading_ids
    ExchangeParticipantRowPage:
      type: object
      properties:
        total:
          type: integer
        results:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeParticipantRow'
      required:
      - results
      - total
    ExchangeProposal:
      type: object
      properties:
        what:
          enum:
          - risk_off
          - rule_off
          type: string
          description: |-
            * `risk_off` - risk_off
            * `rule_off` - rule_off
          x-spec-enum-id: 35de388c5f72d16c
        asked_by:
          type: string
        reason:
          type: string
        lapses:
          type: string
          format: date-time
      required:
      - asked_by
      - lapses
      - reason
      - what
    ExchangeQuotaRequest:
      type: object
      properties:
        reason:
          type: string
          default: ''
          description: For the exchange-wide audit
          maxLength: 500
        group_quota:
          type: integer
          maximum: 1000
          minimum: 1
      required:
      - group_quota
    ExchangeRatesRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
        series:
          type: string
          minLength: 1
          maxLength: 64
        long_umr:
          type: string
          description: HKD a contract. Left out, a term stays as it is; empty, it
            is cleared
          maxLength: 64
        short_umr:
          type: string
          maxLength: 64
        margin:
          type: string
          maxLength: 64
        settlement:
          type: string
          maxLength: 64
        central_max_size:
          type: string
          maxLength: 64
        dry_run:
          type: boolean
          default: false
          description: Only tell who would breach
        digest:
          type: string
          default: ''
          description: Save only what that review showed, and block no group that
            it did not name
          maxLength: 64
      required:
      - reason
      - series
    ExchangeReasonRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
      required:
      - reason
    ExchangeRecoveredVenueRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
        venue:
          type: string
          minLength: 1
          maxLength: 128
      required:
      - reason
      - venue
    ExchangeRiskSwitchRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
        enabled:
          type: boolean
      required:
      - enabled
      - reason
    ExchangeRole:
      type: object
      properties:
        role:
          type: string
        title:
          type: string
        scope:
          type: string
          description: '`exchange`, `clearer`, `participant`, or `some` of a clearer''s'
      required:
      - role
      - scope
      - title
    ExchangeRuleChangeRequest:
      type: object
      properties:
        totp_required:
          type: boolean
          description: Of every login that has a password
        session_hours:
          type: integer
          maximum: 336
          minimum: 1
          nullable: true
        token_days:
          type: integer
          maximum: 3650
          minimum: 1
          nullable: true
        two_to_switch_off:
          type: boolean
          description: The risk functions, and this rule
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
      required:
      - reason
    ExchangeRules:
      type: object
      properties:
        totp_required:
          type: boolean
          description: Of every login that has a password
        session_hours:
          type: integer
          maximum: 336
          minimum: 1
          nullable: true
        token_days:
          type: integer
          maximum: 3650
          minimum: 1
          nullable: true
        two_to_switch_off:
          type: boolean
          description: The risk functions, and this rule
        proposals:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeProposal'
          description: What waits for a second person
        issuer:
          type: string
          description: The provider of single sign-on, if there is one
      required:
      - issuer
      - proposals
    ExchangeSaved:
      type: object
      properties:
        ok:
          type: boolean
        in_force:
          type: boolean
          description: False, with the status 202, while it waits for the engine
      required:
      - in_force
      - ok
    ExchangeSavedWithPassword:
      type: object
      properties:
        ok:
          type: boolean
        in_force:
          type: boolean
          description: False, with the status 202, while it waits for the engine
        password:
          type: string
          description: Shown this once
      required:
      - in_force
      - ok
      - password
    ExchangeSavedWithSecret:
      type: object
      properties:
        ok:
          type: boolean
        in_force:
          type: boolean
          description: False, with the status 202, while it waits for the engine
        secret:
          type: string
          description: Shown this once
      required:
      - in_force
      - ok
      - secret
    ExchangeSeriesChange:
      type: object
      properties:
        ok:
          type: boolean
        in_force:
          type: boolean
          description: False, with the status 202, while it waits for the engine
        series:
          type: string
        differences:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeDifference'
        breaches:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeBreach'
          description: The limits that it newly breaches
        staged:
          type: array
          items:
            type: string
          description: Uploads that would undo it at the roll
        caution:
          type: string
          description: What it does that may not be meant
        risk_enabled:
          type: boolean
          description: If false, `breaches` are those that switching on would find
        digest:
          type: string
          description: To send with the change that this dry run showed
      required:
      - breaches
      - caution
      - differences
      - digest
      - in_force
      - ok
      - risk_enabled
      - series
      - staged
    ExchangeSeriesNameRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
        series:
          type: string
          minLength: 1
          maxLength: 64
      required:
      - reason
      - series
    ExchangeSeriesRow:
      type: object
      properties:
        series:
          type: string
        suspended:
          type: boolean
        terms:
          type: object
          additionalProperties:
            type: string
          readOnly: true
          description: By column of the instruments file, as it is written there
      required:
      - series
      - suspended
      - terms
    ExchangeSeriesRowPage:
      type: object
      properties:
        total:
          type: integer
        results:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeSeriesRow'
      required:
      - results
      - total
    ExchangeStanding:
      type: object
      properties:
        date:
          type: string
          format: date
          nullable: true
          description: The business date; null before the first roll
        risk_enabled:
          type: boolean
          nullable: true
          description: Null while the engine doesn't answer
        matching:
          enum:
          - internal
          - external
          - null
          type: string
          description: |-
            * `internal` - internal
            * `external` - external
          x-spec-enum-id: d7d09fff410cb42e
          nullable: true
        checks:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeHealthCheck'
        engines:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeEngineProcess'
        venues:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeVenueSession'
        counts:
          $ref: '#/components/schemas/ExchangeCounts'
        stuck:
          type: integer
          description: Saves that the engine has answered and the console failed to
            record
      required:
      - checks
      - counts
      - date
      - engines
      - matching
      - risk_enabled
      - stuck
      - venues
    ExchangeStranded:
      type: object
      properties:
        stranded:
          type: array
          items:
            type: string
          description: Later uploads that need this one
      required:
      - stranded
    ExchangeTokenForLoginRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 64
        days:
          type: integer
          maximum: 3650
          minimum: 1
          nullable: true
          description: By default, as long as allowed
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
      required:
      - name
      - reason
    ExchangeTradingIdRow:
      type: object
      properties:
        name:
          type: string
        participant:
          type: string
        ptlg:
          type: string
          nullable: true
        has_secret:
          type: boolean
        suspended:
          type: boolean
        leaving:
          type: boolean
          description: It is deleted at the next roll
      required:
      - has_secret
      - leaving
      - name
      - participant
      - ptlg
      - suspended
    ExchangeTradingIdRowPage:
      type: object
      properties:
        total:
          type: integer
        results:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeTradingIdRow'
      required:
      - results
      - total
    ExchangeUploadRow:
      type: object
      properties:
        id:
          type: integer
        kind:
          enum:
          - instruments
          - rates
          type: string
          description: |-
            * `instruments` - Instruments
            * `rates` - Rates
          x-spec-enum-id: c7edb33e3753a1e5
        state:
          enum:
          - staged
          - applied
          - withdrawn
          - dropped
          type: string
          description: |-
            * `staged` - Staged
            * `applied` - Applied
            * `withdrawn` - Withdrawn
            * `dropped` - Dropped
          x-spec-enum-id: 1cbc4033713743db
        filename:
          type: string
        author:
          type: string
        reason:
          type: string
        created:
          type: string
          format: date-time
        added:
          type: integer
        changed:
          type: integer
        removed:
          type: integer
        outcome:
          type: string
      required:
      - added
      - author
      - changed
      - created
      - filename
      - id
      - kind
      - outcome
      - reason
      - removed
      - state
    ExchangeUploadRowPage:
      type: object
      properties:
        total:
          type: integer
        results:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeUploadRow'
      required:
      - results
      - total
    ExchangeUploadSummary:
      type: object
      properties:
        ok:
          type: boolean
        id:
          type: integer
          nullable: true
          description: Null for a dry run, or a file that changes nothing
        added:
          type: integer
        changed:
          type: integer
        removed:
          type: integer
        unchanged:
          type: integer
        cautions:
          type: integer
        changes:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeUploadedChange'
          description: The first 200, those with a caution first
        ignored_columns:
          type: array
          items:
            type: string
        conversions:
          type: array
          items:
            type: string
          description: The currency rates that were used
        digest:
          type: string
          description: To send with the upload that this dry run showed
      required:
      - added
      - cautions
      - changed
      - changes
      - conversions
      - digest
      - id
      - ignored_columns
      - ok
      - removed
      - unchanged
    ExchangeUploadWithdrawn:
      type: object
      properties:
        ok:
          type: boolean
        in_force:
          type: boolean
          description: False, with the status 202, while it waits for the engine
        stranded:
          type: array
          items:
            type: string
          description: Later uploads that need this one
      required:
      - in_force
      - ok
      - stranded
    ExchangeUploadedChange:
      type: object
      properties:
        line:
          type: integer
        series:
          type: string
        action:
          enum:
          - added
          - changed
          - removed
          type: string
          description: |-
            * `added` - added
            * `changed` - changed
            * `removed` - removed
          x-spec-enum-id: 57d6640e0ca36ceb
        differences:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeDifference'
        caution:
          type: string
      required:
      - action
      - caution
      - differences
      - line
      - series
    ExchangeVenueOrder:
      type: object
      properties:
        user:
          type: string
        id:
          type: string
        series:
          type: string
        side:
          type: string
          description: buy or sell
        qty:
          type: integer
        filled:
          type: integer
        cancelling:
          type: boolean
          description: A cancellation waits for the venue
        source:
          type: string
          description: The drop copy that shows it
      required:
      - cancelling
      - filled
      - id
      - qty
      - series
      - side
      - user
    ExchangeVenueOrderPage:
      type: object
      properties:
        total:
          type: integer
        results:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeVenueOrder'
      required:
      - results
      - total
    ExchangeVenueSession:
      type: object
      properties:
        name:
          type: string
        kind:
          type: string
          description: Its table in the venues file, such as venue or drop_copy
        address:
          type: string
        connected:
          type: boolean
        problem:
          type: string
          nullable: true
        listed:
          type: boolean
          description: False of one that has left the venues file, and still holds
            orders
        tradables:
          type: array
          items:
            type: string
          description: What goes to it; * is the rest
        cancels_waiting:
          type: integer
        queued:
          type: integer
          description: Messages that wait for its rate
        send:
          type: string
          description: 'When a venue''s orders leave: committed or early'
        held_back:
          type: integer
          description: Orders whose ClOrdID kept them from leaving early
        recovering:
          type: boolean
          description: It may hold orders that the journal lacks
        subscribed:
          type: integer
          description: How many series a feed of prices was asked for
        refused:
          type: integer
          description: How many of those it has refused
      required:
      - address
      - cancels_waiting
      - connected
      - kind
      - listed
      - name
      - problem
      - queued
      - tradables
    ExchangeWorkbookChange:
      type: object
      properties:
        sheet:
          type: string
        line:
          type: integer
        text:
          type: string
        what:
          type: string
          description: Such as account, series or limit
        state:
          type: string
          description: in_force, staged or waiting
        loosens:
          type: boolean
      required:
      - line
      - loosens
      - sheet
      - state
      - text
      - what
    ExchangeWorkbookLine:
      type: object
      properties:
        sheet:
          type: string
        line:
          type: integer
        text:
          type: string
      required:
      - line
      - sheet
      - text
    ExchangeWorkbookOutcome:
      type: object
      properties:
        ok:
          type: boolean
        in_force:
          type: boolean
          description: False of a dry run, and while it waits for the engine
        opening_day:
          type: string
          format: date
          nullable: true
          description: Of an empty installation, which takes all at once
        text:
          type: string
        sheets:
          type: array
          items:
            type: string
          description: Those that were read
        total:
          type: integer
        changes:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeWorkbookChange'
          description: The first 5,000, those that may loosen first
        left_out:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeWorkbookLine'
          description: The changes that your role may not make
        warnings:
          type: array
          items:
            type: string
        breaches:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: What it would block at once
        breaches_known:
          type: boolean
        digest:
          type: string
          description: To send with the import that this dry run showed
        change_sets:
          type: array
          items:
            type: integer
        secrets:
          type: array
          items:
            $ref: '#/components/schemas/ExchangeNewSecret'
          description: Of the new trading IDs, shown this once
      required:
      - breaches
      - breaches_known
      - change_sets
      - changes
      - digest
      - in_force
      - left_out
      - ok
      - opening_day
      - secrets
      - sheets
      - text
      - total
      - warnings
    InsightAcceptanceRequest:
      type: object
      properties:
        limits:
          type: array
          items:
            $ref: '#/components/schemas/InsightAdvisedLimitRequest'
          maxItems: 20000
          minItems: 1
        versions:
          type: object
          additionalProperties:
            type: integer
            maximum: 2147483647
            minimum: 0
          description: Each group's version when the draft began, and each account's
            as `account:NAME`. Without it, nothing conflicts
        digest:
          type: string
          default: ''
          description: Save only what that review showed, and block no group that
            it did not name
          maxLength: 64
      required:
      - limits
    InsightAdviceAnswer:
      type: object
      properties:
        ptlg:
          type: string
        version:
          type: integer
          description: The group's, to send back among `versions`
        dates:
          type: array
          items:
            type: string
            format: date
        advice:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: For each limit, the suggested `value`, with its `evidence`
            by day and any `cautions`
      required:
      - dates
      - ptlg
      - version
    InsightAdvisedLimitRequest:
      type: object
      properties:
        ptlg:
          type: string
          minLength: 1
          maxLength: 100
        name:
          type: string
          minLength: 1
          maxLength: 40
        tradable:
          type: string
          default: ''
          maxLength: 64
        value:
          type: integer
          maximum: 922337203685477
          minimum: 0
          format: int64
      required:
      - name
      - ptlg
      - value
    InsightBlotterDetail:
      type: object
      properties:
        id:
          type: integer
        title:
          type: string
        state:
          type: string
          description: waiting, running, done, failed
        fault:
          type: string
        created:
          type: string
          format: date-time
        options:
          type: string
        with_limits:
          type: boolean
        read:
          type: object
          additionalProperties: {}
          nullable: true
          description: Once done, this and the rest are as `what-if --json` prints
            them
        verdict:
          type: string
          nullable: true
        groups:
          type: array
          items:
            type: object
            additionalProperties: {}
          nullable: true
        notes:
          type: array
          items:
            type: string
          nullable: true
      required:
      - created
      - fault
      - groups
      - id
      - notes
      - options
      - read
      - state
      - title
      - verdict
      - with_limits
    InsightBlotterFilesRequest:
      type: object
      properties:
        orders:
          type: string
          format: binary
        limits:
          type: string
          format: binary
      required:
      - orders
    InsightBlotterOutline:
      type: object
      properties:
        id:
          type: integer
        title:
          type: string
        state:
          type: string
          description: waiting, running, done, failed
        fault:
          type: string
        created:
          type: string
          format: date-time
        options:
          type: string
        with_limits:
          type: boolean
      required:
      - created
      - fault
      - id
      - options
      - state
      - title
      - with_limits
    InsightHistoryStanding:
      type: object
      properties:
        folder:
          type: string
          nullable: true
        archived_days:
          type: integer
        keep_days:
          type: integer
          nullable: true
          description: How many of the newest closed days stay in the database. Null
            means all, and so no trimming
        through:
          type: string
          format: date
          nullable: true
          description: The last day that has been trimmed
        fault:
          type: string
          description: What held up the job's last run
      required:
      - archived_days
      - fault
      - folder
      - keep_days
      - through
    InsightOrderLife:
      type: object
      properties:
        order:
          $ref: '#/components/schemas/InsightPastOrder'
        steps:
          type: array
          items:
            $ref: '#/components/schemas/InsightOrderStep'
        limits:
          type: array
          items:
            type: array
            items:
              $ref: '#/components/schemas/InsightPastLimit'
      required:
      - limits
      - order
      - steps
    InsightOrderStep:
      type: object
      properties:
        date:
          type: string
          format: date
          description: The business day
        at:
          type: string
          format: date-time
        series:
          type: string
          nullable: true
        side:
          type: string
          nullable: true
        qty:
          type: integer
          nullable: true
        price:
          type: string
          nullable: true
        filled:
          type: integer
          nullable: true
        kind:
          type: string
        refused:
          type: boolean
        tif:
          type: string
          nullable: true
        open_qty:
          type: integer
          nullable: true
        trade:
          type: integer
          nullable: true
        trade_id:
          type: string
          nullable: true
          description: An outside venue's
        reason:
          type: string
          nullable: true
        text:
          type: string
          nullable: true
        details:
          type: string
          nullable: true
          description: Its other fields, as JSON
        actor:
          type: string
          nullable: true
        limits:
          type: integer
          description: A place in the answer's `limits`
      required:
      - actor
      - at
      - date
      - details
      - filled
      - kind
      - limits
      - open_qty
      - price
      - qty
      - reason
      - refused
      - series
      - side
      - text
      - tif
      - trade
      - trade_id
    InsightPastLimit:
      type: object
      properties:
        ptlg:
          type: string
          nullable: true
        account:
          type: string
          nullable: true
        name:
          type: string
        tradable:
          type: string
        label:
          type: string
        value:
          type: integer
          description: The tighter of the next two
        clearer:
          type: integer
          nullable: true
        own:
          type: integer
          nullable: true
      required:
      - account
      - clearer
      - label
      - name
      - own
      - ptlg
      - tradable
      - value
    InsightPastOrder:
      type: object
      properties:
        date:
          type: string
          format: date
          description: The business day
        at:
          type: string
          format: date-time
        series:
          type: string
          nullable: true
        side:
          type: string
          nullable: true
        qty:
          type: integer
          nullable: true
        price:
          type: string
          nullable: true
        filled:
          type: integer
          nullable: true
        trading_id:
          type: string
        order_id:
          type: string
        venue_id:
          type: string
          nullable: true
        clearer:
          type: string
          nullable: true
          description: Null for an unknown trading ID
        participant:
          type: string
          nullable: true
        ptlg:
          type: string
          nullable: true
        account:
          type: string
          nullable: true
        state:
          type: string
          description: open, filled, cancelled, busted or refused
        carried:
          type: boolean
          description: It was entered on an earlier day
      required:
      - account
      - at
      - carried
      - clearer
      - date
      - filled
      - order_id
      - participant
      - price
      - ptlg
      - qty
      - series
      - side
      - state
      - trading_id
      - venue_id
    InsightPastOrders:
      type: object
      properties:
        orders:
          type: array
          items:
            $ref: '#/components/schemas/InsightPastOrder'
        more:
          type: boolean
      required:
      - more
      - orders
    InsightReview:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        clearer:
          type: string
          maxLength: 32
        since:
          type: string
          format: date
        until:
          type: string
          format: date
        sha256:
          type: string
          maxLength: 64
        made_by:
          type: string
          maxLength: 150
        made_at:
          type: string
          format: date-time
        signed_by:
          type: string
          maxLength: 150
        signed_at:
          type: string
          format: date-time
          nullable: true
        comment:
          type: string
          maxLength: 500
      required:
      - clearer
      - id
      - made_by
      - sha256
      - since
      - until
    InsightReviewListing:
      type: object
      properties:
        packs:
          type: array
          items:
            $ref: '#/components/schemas/InsightReview'
        due:
          type: string
          format: date
          nullable: true
          description: Of your clearer's next review
        since:
          type: string
          format: date
          description: Where its next pack should begin
        today:
          type: string
          format: date
      required:
      - due
      - packs
      - since
      - today
    InsightReviewOrderRequest:
      type: object
      properties:
        since:
          type: string
          format: date
        until:
          type: string
          format: date
          description: By default, the current business day
        headroom:
          type: integer
          maximum: 1000
          minimum: 0
          default: 50
          description: Advice's, in percent
      required:
      - since
    InsightSignatureRequest:
      type: object
      properties:
        sha256:
          type: string
          minLength: 1
          description: Of the file that you have read
          maxLength: 64
        comment:
          type: string
          default: ''
          maxLength: 500
      required:
      - sha256
    InsightTrimmingSwitchRequest:
      type: object
      properties:
        keep_days:
          type: integer
          maximum: 10000
          minimum: 1
          nullable: true
          description: How many of the newest closed days stay in the database. Null
            means all, and so no trimming
        reason:
          type: string
          minLength: 1
          description: For the exchange-wide audit
          maxLength: 500
      required:
      - keep_days
      - reason
    InsightWhatIfDetail:
      type: object
      properties:
        id:
          type: integer
        title:
          type: string
        date:
          type: string
          format: date
        state:
          type: string
          description: waiting, running, done, failed
        percent:
          type: integer
        fault:
          type: string
        limit_count:
          type: integer
        created:
          type: string
          format: date-time
        limits:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: Those on trial
        groups:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: 'Once done: each group''s `breaches`, `refusals` and `counters`,
            with its `actual` day'
        accounts:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: The same, for the first 200 accounts that have limits on trial
            or would have had another day
        accounts_changed:
          type: integer
          description: How many accounts would have had another day
        absent:
          type: array
          items:
            type: string
          description: Those with limits on trial that did not exist that day
      required:
      - absent
      - accounts_changed
      - created
      - date
      - fault
      - id
      - limit_count
      - percent
      - state
      - title
    InsightWhatIfListing:
      type: object
      properties:
        days:
          type: array
          items:
            type: string
            format: date
        runs:
          type: array
          items:
            $ref: '#/components/schemas/InsightWhatIfOutline'
      required:
      - days
      - runs
    InsightWhatIfOrderRequest:
      type: object
      properties:
        date:
          type: string
          format: date
          nullable: true
          description: The business day; by default, today so far
        change_set:
          type: integer
          maximum: 4611686018427387904
          minimum: 1
          format: int64
        changes:
          type: array
          items:
            $ref: '#/components/schemas/LimitsEditRequest'
          description: An unsaved draft
          maxItems: 20000
        staged:
          type: boolean
          description: All that is staged for the day roll
        run:
          type: integer
          maximum: 4611686018427387904
          minimum: 1
          format: int64
          description: The limits of an earlier run
    InsightWhatIfOutline:
      type: object
      properties:
        id:
          type: integer
        title:
          type: string
        date:
          type: string
          format: date
        state:
          type: string
          description: waiting, running, done, failed
        percent:
          type: integer
        fault:
          type: string
        limit_count:
          type: integer
        created:
          type: string
          format: date-time
      required:
      - created
      - date
      - fault
      - id
      - limit_count
      - percent
      - state
      - title
    InsightWhyAnswer:
      type: object
      properties:
        ptlg:
          type: string
        account:
          type: string
        date:
          type: string
          format: date
        today:
          type: boolean
        counter:
          type: string
        tradable:
          type: string
        label:
          type: string
          description: The counter, in words
        help:
          type: string
        days:
          type: array
          items:
            type: string
            format: date
          description: The stored days, newest first
        day:
          type: object
          additionalProperties: {}
          nullable: true
          description: The group's `breaches`, `refusals` and `counters`, and the
            `trace` of the one asked about
        refusal:
          type: object
          additionalProperties: {}
          nullable: true
          description: The order refused at that time
        breach:
          type: object
          additionalProperties: {}
          nullable: true
          description: The breach at that time, or behind that refusal
        makeup:
          type: object
          additionalProperties: {}
          nullable: true
          description: The formula's `terms`, and the `orders`, `trades`, `users`
            and `series` that made it up. An account's has `losses`, or `commodities`
            and `risks`, and its children as `accounts`
        now:
          type: object
          additionalProperties: {}
          nullable: true
          description: 'Today only: the counter''s present `value`, `limit` and `level`'
        obstacles:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: 'Today only: every stop and block of the group, with its `counters`
            and their `ways_out`'
        version:
          type: integer
          nullable: true
          description: 'Today only: the group''s, to send among `versions` with a
            raise'
        ways_out:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: For this counter alone. Each has a `kind` and a `text`
        ways_out_now:
          type: boolean
          description: Whether they start from the counter as it is now
        replay:
          type: object
          additionalProperties: {}
          nullable: true
          description: 'Set while something is missing: its `state` and `percent`.
            If the state is `needed`, POST'
      required:
      - account
      - counter
      - date
      - days
      - help
      - label
      - ptlg
      - today
      - tradable
      - version
    LimitsAccount:
      type: object
      properties:
        participant:
          type: string
          nullable: true
        parent:
          type: string
          nullable: true
        account:
          type: string
        title:
          type: string
        code:
          type: string
        clearer:
          type: string
        version:
          type: integer
        users:
          type: array
          items:
            type: string
        pending:
          type: integer
        limits:
          type: object
          additionalProperties:
            type: integer
      required:
      - account
      - clearer
      - code
      - limits
      - parent
      - participant
      - pending
      - title
      - users
      - version
    LimitsAccountNextDay:
      type: object
      properties:
        limits:
          type: object
          additionalProperties:
            type: integer
        tradables:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
      required:
      - limits
      - tradables
    LimitsAccountSettings:
      type: object
      properties:
        participant:
          type: string
          nullable: true
        parent:
          type: string
          nullable: true
        account:
          type: string
        title:
          type: string
        code:
          type: string
        clearer:
          type: string
        version:
          type: integer
        users:
          type: array
          items:
            type: string
        limits:
          type: object
          additionalProperties:
            type: integer
        tradables:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
        four_eyes:
          type: boolean
        warnings:
          type: array
          items:
            type: string
        expiring:
          type: array
          items:
            $ref: '#/components/schemas/LimitsExpiry'
        in_force:
          type: array
          items:
            $ref: '#/components/schemas/LimitsInForce'
        pending:
          type: array
          items:
            $ref: '#/components/schemas/LimitsChange'
        defaults:
          type: object
          additionalProperties:
            type: string
            nullable: true
          description: Its participant's trading IDs, each with its default account
        next_day:
          $ref: '#/components/schemas/LimitsAccountNextDay'
      required:
      - account
      - clearer
      - code
      - defaults
      - expiring
      - four_eyes
      - in_force
      - limits
      - next_day
      - parent
      - participant
      - pending
      - title
      - tradables
      - users
      - version
      - warnings
    LimitsAccounts:
      type: object
      properties:
        accounts:
          type: array
          items:
            $ref: '#/components/schemas/LimitsAccount'
      required:
      - accounts
    LimitsAsked:
      type: object
      properties:
        created:
          type: string
          format: date-time
        expires_at:
          type: string
          format: date-time
          nullable: true
        effective:
          enum:
          - intraday
          - next_day
          type: string
          description: |-
            * `intraday` - intraday
            * `next_day` - next_day
          x-spec-enum-id: 87e35ff8ab73d34d
        source:
          enum:
          - console
          - import
          - advice
          - request
          - expiry
          type: string
          description: |-
            * `console` - console
            * `import` - import
            * `advice` - advice
            * `request` - request
            * `expiry` - expiry
          x-spec-enum-id: 6a995fb70902cf95
        change_set:
          type: integer
        author:
          type: string
        note:
          type: string
        expires_at_roll:
          type: boolean
        approvers:
          type: array
          items:
            type: string
        approvals_left:
          type: integer
        total:
          type: integer
        may_approve:
          type: boolean
        changes:
          type: array
          items:
            $ref: '#/components/schemas/LimitsStep'
      required:
      - approvals_left
      - approvers
      - author
      - change_set
      - changes
      - created
      - effective
      - expires_at
      - expires_at_roll
      - may_approve
      - note
      - source
      - total
    LimitsAskedElsewhere:
      type: object
      properties:
        subject:
          type: string
        text:
          type: string
        url:
          type: string
      required:
      - subject
      - text
      - url
    LimitsCatalogue:
      type: object
      properties:
        no_limit:
          type: integer
        limits:
          type: array
          items:
            $ref: '#/components/schemas/LimitsSpec'
        account_limits:
          type: array
          items:
            $ref: '#/components/schemas/LimitsSpec'
      required:
      - account_limits
      - limits
      - no_limit
    LimitsChange:
      type: object
      properties:
        id:
          type: integer
        kind:
          enum:
          - limit
          - own_limit
          - tradable
          - user
          - group
          - recipient
          - email
          - account
          - parent
          - title
          - default
          type: string
          description: |-
            * `limit` - limit
            * `own_limit` - own_limit
            * `tradable` - tradable
            * `user` - user
            * `group` - group
            * `recipient` - recipient
            * `email` - email
            * `account` - account
            * `parent` - parent
            * `title` - title
            * `default` - default
          x-spec-enum-id: c9a916de11879aff
        state:
          enum:
          - waiting
          - staged
          - sending
          - in_force
          - withdrawn
          - rejected
          - dropped
          type: string
          description: |-
            * `waiting` - waiting
            * `staged` - staged
            * `sending` - sending
            * `in_force` - in_force
            * `withdrawn` - withdrawn
            * `rejected` - rejected
            * `dropped` - dropped
          x-spec-enum-id: 78aa2c78277aab92
        ptlg:
          type: string
        account:
          type: string
        participant:
          type: string
        tradable:
          type: string
        name:
          type: string
        label:
          type: string
        family:
          type: string
        unit:
          type: string
        old_text:
          type: string
        text:
          type: string
        old:
          type: integer
        new:
          type: integer
        loosens:
          type: boolean
        created:
          type: string
          format: date-time
        expires_at:
          type: string
          format: date-time
          nullable: true
        effective:
          enum:
          - intraday
          - next_day
          type: string
          description: |-
            * `intraday` - intraday
            * `next_day` - next_day
          x-spec-enum-id: 87e35ff8ab73d34d
        source:
          enum:
          - console
          - import
          - advice
          - request
          - expiry
          type: string
          description: |-
            * `console` - console
            * `import` - import
            * `advice` - advice
            * `request` - request
            * `expiry` - expiry
          x-spec-enum-id: 6a995fb70902cf95
        change_set:
          type: integer
        author:
          type: string
        note:
          type: string
        expires_at_roll:
          type: boolean
        approvers:
          type: array
          items:
            type: string
        outcome:
          type: string
        hold:
          type: string
        held:
          type: boolean
          description: The next roll leaves it staged, for its own hold or for another
            change's
        unfit:
          type: string
          description: Why the next roll will drop it, if it no longer fits
        ended:
          type: string
          description: '`expired` or `replaced`, for a limit that was in force'
      required:
      - account
      - approvers
      - author
      - change_set
      - created
      - effective
      - ended
      - expires_at
      - expires_at_roll
      - family
      - held
      - hold
      - id
      - kind
      - label
      - loosens
      - name
      - new
      - note
      - old
      - old_text
      - outcome
      - participant
      - ptlg
      - source
      - state
      - text
      - tradable
      - unfit
      - unit
    LimitsChanges:
      type: object
      properties:
        total:
          type: integer
        changes:
          type: array
          items:
            $ref: '#/components/schemas/LimitsChange'
      required:
      - changes
      - total
    LimitsConfirmationRequest:
      type: object
      properties:
        changes:
          type: array
          items:
            $ref: '#/components/schemas/LimitsSeenHoldRequest'
          maxItems: 5000
          minItems: 1
      required:
      - changes
    LimitsConfirmed:
      type: object
      properties:
        ok:
          type: boolean
        confirmed:
          type: integer
      required:
      - confirmed
      - ok
    LimitsCopyingRequest:
      type: object
      properties:
        template:
          type: string
          minLength: 1
          default: ''
          description: Its name
          maxLength: 60
        like:
          type: string
          minLength: 1
          default: ''
          description: A group, in place of `template`
          maxLength: 100
        to:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 100
          description: Groups, or accounts
          maxItems: 20000
          minItems: 1
        effective:
          enum:
          - intraday
          - next_day
          type: string
          description: |-
            * `intraday` - intraday
            * `next_day` - next_day
          x-spec-enum-id: 87e35ff8ab73d34d
          default: intraday
      required:
      - to
    LimitsDay:
      type: object
      properties:
        rolled_by:
          type: string
        applied:
          type: integer
        held:
          type: integer
        dropped:
          type: integer
        date:
          type: string
          format: date
        rolled_at:
          type: string
          format: date-time
      required:
      - applied
      - date
      - dropped
      - held
      - rolled_at
      - rolled_by
    LimitsDecided:
      type: object
      properties:
        ok:
          type: boolean
        state:
          enum:
          - waiting
          - staged
          - sending
          - in_force
          - withdrawn
          - rejected
          - dropped
          type: string
          description: |-
            * `waiting` - waiting
            * `staged` - staged
            * `sending` - sending
            * `in_force` - in_force
            * `withdrawn` - withdrawn
            * `rejected` - rejected
            * `dropped` - dropped
          x-spec-enum-id: 78aa2c78277aab92
      required:
      - ok
      - state
    LimitsDraftRequest:
      type: object
      properties:
        note:
          type: string
          default: ''
          maxLength: 500
        digest:
          type: string
          default: ''
          description: Save only what that review showed, and block no group that
            it did not name
          maxLength: 64
        expires_at:
          type: string
          format: date-time
          nullable: true
          description: When the intraday raises go back
        expires_at_roll:
          type: boolean
          default: false
        early:
          type: boolean
          default: false
          description: What would wait for the roll, and only tightens, is made at
            once
        changes:
          type: array
          items:
            $ref: '#/components/schemas/LimitsEditRequest'
          maxItems: 20000
          minItems: 1
        versions:
          type: object
          additionalProperties:
            type: integer
            maximum: 2147483647
            minimum: 0
          description: Each group's version when the draft began, and each account's
            as `account:NAME`. Without it, nothing conflicts
        source:
          enum:
          - console
          - advice
          type: string
          description: |-
            * `console` - console
            * `advice` - advice
          x-spec-enum-id: 586e7cbe28c59ba5
          default: console
        permanent:
          type: boolean
          default: false
          description: A limit that is given its raised value stops expiring
      required:
      - changes
    LimitsEditRequest:
      type: object
      properties:
        kind:
          enum:
          - limit
          - own_limit
          - tradable
          - user
          - group
          - recipient
          - email
          - account
          - parent
          - title
          - default
          type: string
          description: |-
            * `limit` - limit
            * `own_limit` - own_limit
            * `tradable` - tradable
            * `user` - user
            * `group` - group
            * `recipient` - recipient
            * `email` - email
            * `account` - account
            * `parent` - parent
            * `title` - title
            * `default` - default
          x-spec-enum-id: c9a916de11879aff
        ptlg:
          type: string
          default: ''
          maxLength: 100
        account:
          type: string
          default: ''
          description: In place of `ptlg`
          maxLength: 80
        value:
          type: integer
          maximum: 922337203685477
          minimum: 0
          format: int64
          description: 'For all but a limit: 1 to add or switch on, else 0'
        text:
          type: string
          description: A parent or a title, in place of `value`
          maxLength: 100
        participant:
          type: string
          nullable: true
          default: ''
          description: Of a new account that trades
          maxLength: 32
        name:
          type: string
          nullable: true
          default: ''
          maxLength: 254
        tradable:
          type: string
          nullable: true
          default: ''
          maxLength: 64
        effective:
          enum:
          - intraday
          - next_day
          - ''
          - null
          type: string
          x-spec-enum-id: 87e35ff8ab73d34d
          nullable: true
          default: ''
          description: |-
            By default, as soon as allowed

            * `intraday` - intraday
            * `next_day` - next_day
      required:
      - kind
    LimitsExpiry:
      type: object
      properties:
        name:
          type: string
        tradable:
          type: string
        back_to:
          type: integer
        expires_at:
          type: string
          format: date-time
          nullable: true
      required:
      - back_to
      - expires_at
      - name
      - tradable
    LimitsFinding:
      type: object
      properties:
        subject:
          type: string
        text:
          type: string
        url:
          type: string
      required:
      - subject
      - text
      - url
    LimitsFirm:
      type: object
      properties:
        participant:
          type: string
        clearer:
          type: string
        group_quota:
          type: integer
        four_eyes:
          type: boolean
      required:
      - clearer
      - four_eyes
      - group_quota
      - participant
    LimitsFourEyes:
      type: object
      properties:
        clearers:
          type: array
          items:
            $ref: '#/components/schemas/LimitsRule'
        managers:
          type: integer
          nullable: true
      required:
      - clearers
      - managers
    LimitsFourEyesSwitchRequest:
      type: object
      properties:
        enabled:
          type: boolean
      required:
      - enabled
    LimitsGroup:
      type: object
      properties:
        ptlg:
          type: string
        participant:
          type: string
        clearer:
          type: string
        base:
          type: boolean
        new:
          type: boolean
        deleted:
          type: boolean
        held:
          type: boolean
        version:
          type: integer
        pending:
          type: integer
        limits:
          type: object
          additionalProperties:
            type: integer
      required:
      - base
      - clearer
      - deleted
      - held
      - limits
      - new
      - participant
      - pending
      - ptlg
      - version
    LimitsInForce:
      type: object
      properties:
        name:
          type: string
        tradable:
          type: string
        value:
          type: integer
          description: 'What the engine enforces: the tighter of `clearer` and `own`'
        clearer:
          type: integer
        own:
          type: integer
          nullable: true
        whose:
          type: string
          description: '`clearer` or `unit`'
        back_to:
          type: integer
          nullable: true
          description: What the clearer's goes back to, if it expires
        expires_at:
          type: string
          format: date-time
          nullable: true
          description: With `back_to`, null stands for the day roll
        next_day:
          type: integer
          description: '`value` after the day roll'
      required:
      - back_to
      - clearer
      - expires_at
      - name
      - next_day
      - own
      - tradable
      - value
      - whose
    LimitsMorning:
      type: object
      properties:
        date:
          type: string
          format: date
          nullable: true
        next_date:
          type: string
          format: date
        due_at:
          type: string
          format: date-time
          nullable: true
        overdue:
          type: boolean
        trading_hours:
          type: boolean
        skips:
          type: integer
        sections:
          type: array
          items:
            $ref: '#/components/schemas/LimitsSection'
      required:
      - date
      - due_at
      - next_date
      - overdue
      - sections
      - skips
      - trading_hours
    LimitsNextDay:
      type: object
      properties:
        email:
          type: object
          additionalProperties:
            type: boolean
        elsewhere:
          type: object
          additionalProperties:
            type: string
          description: The participant's IDs in other groups, each with its group
        limits:
          type: object
          additionalProperties:
            type: integer
        tradables:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
        users:
          type: array
          items:
            type: string
        unassigned:
          type: array
          items:
            type: string
        recipients:
          type: array
          items:
            type: string
      required:
      - elsewhere
      - email
      - limits
      - recipients
      - tradables
      - unassigned
      - users
    LimitsOutlook:
      type: object
      properties:
        date:
          type: string
          format: date
          nullable: true
        next_date:
          type: string
          format: date
        due_at:
          type: string
          format: date-time
          nullable: true
        overdue:
          type: boolean
        trading_hours:
          type: boolean
        skips:
          type: integer
        applied:
          type: integer
        held:
          type: integer
        dropped:
          type: integer
        expiring:
          type: integer
        exchange:
          type: array
          items:
            type: string
        days:
          type: array
          items:
            $ref: '#/components/schemas/LimitsDay'
      required:
      - applied
      - date
      - days
      - dropped
      - due_at
      - exchange
      - expiring
      - held
      - next_date
      - overdue
      - skips
      - trading_hours
    LimitsOverview:
      type: object
      properties:
        requests:
          type: integer
        participants:
          type: array
          items:
            $ref: '#/components/schemas/LimitsFirm'
        groups:
          type: array
          items:
            $ref: '#/components/schemas/LimitsGroup'
      required:
      - groups
      - participants
      - requests
    LimitsOwnLimit:
      type: object
      properties:
        name:
          type: string
        tradable:
          type: string
        value:
          type: integer
      required:
      - name
      - tradable
      - value
    LimitsPreset:
      type: object
      properties:
        asked_by:
          type: string
        collar:
          type: integer
          nullable: true
          description: Null while it is off
        asked_collar:
          type: integer
          nullable: true
          description: With `asked_by`, null asks to switch it off
        draft:
          allOf:
          - $ref: '#/components/schemas/LimitsProposal'
          description: What would bring your groups under it
      required:
      - asked_by
      - asked_collar
      - collar
      - draft
    LimitsPresetChoiceRequest:
      type: object
      properties:
        collar:
          type: integer
          maximum: 10000
          minimum: 1
          nullable: true
          description: In basis points. Null switches the preset off
      required:
      - collar
    LimitsProposal:
      type: object
      properties:
        changes:
          type: array
          items:
            $ref: '#/components/schemas/LimitsProposed'
        versions:
          type: object
          additionalProperties:
            type: integer
      required:
      - changes
      - versions
    LimitsProposed:
      type: object
      properties:
        kind:
          type: string
        ptlg:
          type: string
        account:
          type: string
        tradable:
          type: string
        name:
          type: string
        effective:
          type: string
        value:
          type: integer
      required:
      - account
      - effective
      - kind
      - name
      - ptlg
      - tradable
      - value
    LimitsRejectionRequest:
      type: object
      properties:
        reason:
          type: string
          default: ''
          maxLength: 500
    LimitsRequests:
      type: object
      properties:
        total:
          type: integer
        requests:
          type: array
          items:
            $ref: '#/components/schemas/LimitsAsked'
        others:
          type: array
          items:
            $ref: '#/components/schemas/LimitsAskedElsewhere'
      required:
      - others
      - requests
      - total
    LimitsRollOrderRequest:
      type: object
      properties:
        date:
          type: string
          format: date
          nullable: true
          description: The date to roll to. Sent twice, it rolls once
        confirm:
          type: boolean
          default: false
          description: Needed with a date in trading hours
    LimitsRolled:
      type: object
      properties:
        ok:
          type: boolean
        rolled:
          type: boolean
        date:
          type: string
          format: date
      required:
      - date
      - ok
      - rolled
    LimitsRule:
      type: object
      properties:
        clearer:
          type: string
        off_asked_by:
          type: string
        enabled:
          type: boolean
      required:
      - clearer
      - enabled
      - off_asked_by
    LimitsSaved:
      type: object
      properties:
        ok:
          type: boolean
        breaches_known:
          type: boolean
        text:
          type: string
        digest:
          type: string
        unchanged:
          type: integer
        could_be_early:
          type: integer
        warnings:
          type: array
          items:
            type: string
        changes:
          type: array
          items:
            $ref: '#/components/schemas/LimitsStep'
        breaches:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: What a review finds would be blocked at once
        change_sets:
          type: array
          items:
            type: integer
        versions:
          type: object
          additionalProperties:
            type: integer
      required:
      - breaches
      - breaches_known
      - change_sets
      - changes
      - could_be_early
      - digest
      - ok
      - text
      - unchanged
      - versions
      - warnings
    LimitsSection:
      type: object
      properties:
        name:
          type: string
        title:
          type: string
        all_clear:
          type: string
        severity:
          type: string
        total:
          type: integer
        findings:
          type: array
          items:
            $ref: '#/components/schemas/LimitsFinding'
      required:
      - all_clear
      - findings
      - name
      - severity
      - title
      - total
    LimitsSeenHoldRequest:
      type: object
      properties:
        id:
          type: integer
          maximum: 4611686018427387904
          minimum: 1
          format: int64
        hold:
          type: string
          minLength: 1
          description: The change's hold, as it was shown
      required:
      - hold
      - id
    LimitsSettings:
      type: object
      properties:
        ptlg:
          type: string
        participant:
          type: string
        clearer:
          type: string
        base:
          type: boolean
        new:
          type: boolean
        deleted:
          type: boolean
        held:
          type: boolean
        version:
          type: integer
        email:
          type: object
          additionalProperties:
            type: boolean
        elsewhere:
          type: object
          additionalProperties:
            type: string
          description: The participant's IDs in other groups, each with its group
        limits:
          type: object
          additionalProperties:
            type: integer
        tradables:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
        users:
          type: array
          items:
            type: string
        unassigned:
          type: array
          items:
            type: string
        recipients:
          type: array
          items:
            type: string
        four_eyes:
          type: boolean
        expiring:
          type: array
          items:
            $ref: '#/components/schemas/LimitsExpiry'
        in_force:
          type: array
          items:
            $ref: '#/components/schemas/LimitsInForce'
        pending:
          type: array
          items:
            $ref: '#/components/schemas/LimitsChange'
        own_limits:
          type: array
          items:
            $ref: '#/components/schemas/LimitsOwnLimit'
        next_day:
          $ref: '#/components/schemas/LimitsNextDay'
      required:
      - base
      - clearer
      - deleted
      - elsewhere
      - email
      - expiring
      - four_eyes
      - held
      - in_force
      - limits
      - new
      - next_day
      - own_limits
      - participant
      - pending
      - ptlg
      - recipients
      - tradables
      - unassigned
      - users
      - version
    LimitsSpec:
      type: object
      properties:
        name:
          type: string
        label:
          type: string
        family:
          type: string
        unit:
          type: string
        help:
          type: string
        minimum:
          type: integer
        maximum:
          type: integer
        default:
          type: integer
        per_tradable:
          type: boolean
        next_day:
          type: boolean
        higher_is_tighter:
          type: boolean
        hkats_name:
          type: boolean
        of_group:
          type: boolean
        of_account:
          type: boolean
        own:
          type: boolean
        counters:
          type: array
          items:
            type: string
      required:
      - counters
      - default
      - family
      - help
      - higher_is_tighter
      - hkats_name
      - label
      - maximum
      - minimum
      - name
      - next_day
      - of_account
      - of_group
      - own
      - per_tradable
      - unit
    LimitsStep:
      type: object
      properties:
        kind:
          enum:
          - limit
          - own_limit
          - tradable
          - user
          - group
          - recipient
          - email
          - account
          - parent
          - title
          - default
          type: string
          description: |-
            * `limit` - limit
            * `own_limit` - own_limit
            * `tradable` - tradable
            * `user` - user
            * `group` - group
            * `recipient` - recipient
            * `email` - email
            * `account` - account
            * `parent` - parent
            * `title` - title
            * `default` - default
          x-spec-enum-id: c9a916de11879aff
        effective:
          enum:
          - intraday
          - next_day
          type: string
          description: |-
            * `intraday` - intraday
            * `next_day` - next_day
          x-spec-enum-id: 87e35ff8ab73d34d
        state:
          enum:
          - waiting
          - staged
          - sending
          - in_force
          - withdrawn
          - rejected
          - dropped
          type: string
          description: |-
            * `waiting` - waiting
            * `staged` - staged
            * `sending` - sending
            * `in_force` - in_force
            * `withdrawn` - withdrawn
            * `rejected` - rejected
            * `dropped` - dropped
          x-spec-enum-id: 78aa2c78277aab92
        ptlg:
          type: string
        account:
          type: string
        participant:
          type: string
        tradable:
          type: string
        name:
          type: string
        label:
          type: string
        family:
          type: string
        unit:
          type: string
        old_text:
          type: string
        text:
          type: string
        old:
          type: integer
        new:
          type: integer
        loosens:
          type: boolean
      required:
      - account
      - effective
      - family
      - kind
      - label
      - loosens
      - name
      - new
      - old
      - old_text
      - participant
      - ptlg
      - state
      - text
      - tradable
      - unit
    LimitsTemplate:
      type: object
      properties:
        id:
          type: integer
        version:
          type: integer
        name:
          type: string
        author:
          type: string
        of_accounts:
          type: boolean
        limits:
          type: object
          additionalProperties:
            type: integer
        tradables:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
        saved:
          type: string
          format: date-time
      required:
      - author
      - id
      - limits
      - name
      - of_accounts
      - saved
      - tradables
      - version
    LimitsTemplateBodyRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 60
        of_accounts:
          type: boolean
          default: false
        limits:
          type: object
          additionalProperties:
            type: integer
            maximum: 922337203685477
            minimum: 0
            format: int64
        tradables:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
              maximum: 922337203685477
              minimum: 0
              format: int64
        like:
          type: string
          minLength: 1
          default: ''
          description: A group or an account whose limits it takes instead
          maxLength: 100
      required:
      - name
    LimitsTemplateEditRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 60
        of_accounts:
          type: boolean
          default: false
        limits:
          type: object
          additionalProperties:
            type: integer
            maximum: 922337203685477
            minimum: 0
            format: int64
        tradables:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: integer
              maximum: 922337203685477
              minimum: 0
              format: int64
        like:
          type: string
          minLength: 1
          default: ''
          description: A group or an account whose limits it takes instead
          maxLength: 100
        version:
          type: integer
          maximum: 2147483647
          minimum: 1
          description: As it was when the edit began
      required:
      - name
      - version
    LimitsTemplates:
      type: object
      properties:
        templates:
          type: array
          items:
            $ref: '#/components/schemas/LimitsTemplate'
      required:
      - templates
    LimitsTradable:
      type: object
      properties:
        name:
          type: string
        kind:
          type: string
        market:
          type: string
        combo:
          type: boolean
      required:
      - combo
      - kind
      - market
      - name
    LimitsTradables:
      type: object
      properties:
        tradables:
          type: array
          items:
            $ref: '#/components/schemas/LimitsTradable'
      required:
      - tradables
    LimitsWithdrawalRequest:
      type: object
      properties:
        ids:
          type: array
          items:
            type: integer
            maximum: 4611686018427387904
            minimum: 1
            format: int64
          maxItems: 5000
        change_set:
          type: integer
          maximum: 4611686018427387904
          minimum: 1
          format: int64
    LimitsWithdrawn:
      type: object
      properties:
        ok:
          type: boolean
        withdrawn:
          type: integer
        text:
          type: string
      required:
      - ok
      - text
      - withdrawn
    PatchedTradingScheduleSwitchesRequest:
      type: object
      properties:
        follow_schedule:
          type: boolean
        weather_rule:
          type: boolean
    PtlgAccountUnblockRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the audit trail, which keeps its first 500 characters
        request_id:
          type: string
          minLength: 1
          description: 'Your own id for this press. After a 503 or no answer, send
            it again: it acts once.'
          maxLength: 64
          pattern: ^[A-Za-z0-9_.:-]+$
        check:
          enum:
          - LOSS
          type: string
          description: '* `LOSS` - LOSS'
          x-spec-enum-id: 18a918a2ca3d429c
      required:
      - check
    PtlgCounterSample:
      type: object
      properties:
        at:
          type: integer
          description: Seconds since the epoch
        counters:
          type: object
          additionalProperties:
            type: string
          description: The highest values from then on; zero is left out
        limits:
          type: object
          additionalProperties:
            type: integer
          description: No limit is left out
      required:
      - at
      - counters
      - limits
    PtlgCounterSamples:
      type: object
      properties:
        date:
          type: string
          format: date
          nullable: true
        samples:
          type: array
          items:
            $ref: '#/components/schemas/PtlgCounterSample'
      required:
      - date
      - samples
    PtlgGroupOrders:
      type: object
      properties:
        ok:
          type: boolean
        total:
          type: integer
        orders:
          type: array
          items:
            type: object
            additionalProperties: {}
      required:
      - ok
      - orders
      - total
    PtlgGroupTrades:
      type: object
      properties:
        ok:
          type: boolean
        total:
          type: integer
        trades:
          type: array
          items:
            type: object
            additionalProperties: {}
      required:
      - ok
      - total
      - trades
    PtlgLiveGroup:
      type: object
      properties:
        ptlg:
          type: string
        clearer:
          type: string
        participant:
          type: string
        base:
          type: boolean
        blocks:
          type: array
          items:
            type: string
        stop_id:
          type: integer
          nullable: true
        stopped_users:
          type: array
          items:
            type: string
          description: Trading IDs with a stop of their own
        breaches:
          type: integer
        warnings:
          type: integer
        notices:
          type: integer
        counters:
          type: object
          additionalProperties: {}
          description: Money is a string, and a count is a number
        limits:
          type: object
          additionalProperties:
            type: integer
          description: Those that apply now
        levels:
          type: object
          additionalProperties:
            type: string
          description: Counters at notice, warning or breach
        open_orders:
          type: integer
        remaining:
          type: integer
          description: Cancellations that a button still waits for
        clearer_limits:
          type: object
          additionalProperties:
            type: integer
          description: The clearer's value of each limit where the Trading Unit's
            own applies
        frozen_quotes:
          type: array
          items:
            type: string
          description: The underlyings of a quote freeze
        fullest_position:
          type: object
          additionalProperties: {}
          nullable: true
          description: 'The position counter nearest to its limit: `tradable`, `counter`,
            `value`, `limit` and `level`'
      required:
      - base
      - blocks
      - breaches
      - clearer
      - clearer_limits
      - counters
      - frozen_quotes
      - fullest_position
      - levels
      - limits
      - notices
      - open_orders
      - participant
      - ptlg
      - remaining
      - stop_id
      - stopped_users
      - warnings
    PtlgLiveGroupDetail:
      type: object
      properties:
        ptlg:
          type: string
        clearer:
          type: string
        participant:
          type: string
        base:
          type: boolean
        blocks:
          type: array
          items:
            type: string
        stop_id:
          type: integer
          nullable: true
        stopped_users:
          type: array
          items:
            type: string
          description: Trading IDs with a stop of their own
        breaches:
          type: integer
        warnings:
          type: integer
        notices:
          type: integer
        counters:
          type: object
          additionalProperties: {}
          description: Money is a string, and a count is a number
        limits:
          type: object
          additionalProperties:
            type: integer
          description: Those that apply now
        levels:
          type: object
          additionalProperties:
            type: string
          description: Counters at notice, warning or breach
        open_orders:
          type: integer
        remaining:
          type: integer
          description: Cancellations that a button still waits for
        clearer_limits:
          type: object
          additionalProperties:
            type: integer
          description: The clearer's value of each limit where the Trading Unit's
            own applies
        frozen_quotes:
          type: array
          items:
            type: string
          description: The underlyings of a quote freeze
        fullest_position:
          type: object
          additionalProperties: {}
          nullable: true
          description: 'The position counter nearest to its limit: `tradable`, `counter`,
            `value`, `limit` and `level`'
        ok:
          type: boolean
        tradables:
          type: object
          additionalProperties:
            type: object
            additionalProperties: {}
          description: The counters, limits and levels of each
        users:
          type: array
          items:
            type: object
            additionalProperties: {}
        settings:
          type: object
          additionalProperties: {}
          description: As `ptlgs/{name}/settings/` gives them
        version:
          type: integer
      required:
      - base
      - blocks
      - breaches
      - clearer
      - clearer_limits
      - counters
      - frozen_quotes
      - fullest_position
      - levels
      - limits
      - notices
      - ok
      - open_orders
      - participant
      - ptlg
      - remaining
      - settings
      - stop_id
      - stopped_users
      - tradables
      - users
      - version
      - warnings
    PtlgParticipantGroups:
      type: object
      properties:
        participant:
          type: string
        clearer:
          type: string
        groups:
          type: object
          additionalProperties:
            type: array
            items:
              type: string
          description: Each with its trading IDs
      required:
      - clearer
      - groups
      - participant
    PtlgPressRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the audit trail, which keeps its first 500 characters
        request_id:
          type: string
          minLength: 1
          description: 'Your own id for this press. After a 503 or no answer, send
            it again: it acts once.'
          maxLength: 64
          pattern: ^[A-Za-z0-9_.:-]+$
    PtlgReceipt:
      type: object
      properties:
        ok:
          type: boolean
        stop_id:
          type: integer
          description: Of the stop that it made
        cancelled:
          type: integer
        remaining:
          type: integer
          description: Orders that will be cancelled at the first moment allowed
        unreached:
          type: object
          additionalProperties:
            type: integer
          description: How many of those are out of reach, by venue or drop copy
        recovering:
          type: array
          items:
            type: string
          description: Venues that may hold orders that the journal lacks. Each counts
            as one of those remaining
        journaled:
          type: boolean
          description: False if it is in force while the database is down
      required:
      - ok
    PtlgUnblockRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the audit trail, which keeps its first 500 characters
        request_id:
          type: string
          minLength: 1
          description: 'Your own id for this press. After a 503 or no answer, send
            it again: it acts once.'
          maxLength: 64
          pattern: ^[A-Za-z0-9_.:-]+$
        check:
          enum:
          - ORDER_RATE
          - EXPOSURE
          - THROTTLE
          - POSITION
          type: string
          description: |-
            * `ORDER_RATE` - ORDER_RATE
            * `EXPOSURE` - EXPOSURE
            * `THROTTLE` - THROTTLE
            * `POSITION` - POSITION
          x-spec-enum-id: d2891fa3c4a30443
        tradable:
          type: string
          nullable: true
          description: With the check POSITION
          maxLength: 64
      required:
      - check
    PtlgUnstopRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          description: For the audit trail, which keeps its first 500 characters
        request_id:
          type: string
          minLength: 1
          description: 'Your own id for this press. After a 503 or no answer, send
            it again: it acts once.'
          maxLength: 64
          pattern: ^[A-Za-z0-9_.:-]+$
        stop_id:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          format: int64
          description: The newest stop that you have seen. If a newer one stands,
            the answer is 409, `stale_stop`.
    ReportsAuditPage:
      type: object
      properties:
        date:
          type: string
          format: date
        today:
          type: string
          format: date
          description: The current business day
        previous:
          type: string
          format: date
          nullable: true
        next:
          type: string
          format: date
          nullable: true
        records:
          type: array
          items:
            $ref: '#/components/schemas/ReportsAuditRecord'
        more:
          type: boolean
          description: Whether older ones match too
        complete:
          type: boolean
          description: False while the trail is catching up with the engine
      required:
      - complete
      - date
      - more
      - next
      - previous
      - records
      - today
    ReportsAuditRecord:
      type: object
      properties:
        seq:
          type: integer
          maximum: 9223372036854775807
          minimum: -9223372036854775808
          format: int64
        at:
          type: string
          format: date-time
          readOnly: true
        count:
          type: integer
          readOnly: true
          description: 'The events in this record: more than one only in a flood'
        why:
          type: string
          readOnly: true
          description: The Why? page of a level or a refusal
        date:
          type: string
          format: date
          description: The business day
        clearer:
          type: string
        participant:
          type: string
        ptlg:
          type: string
        account:
          type: string
        category:
          type: string
        user:
          type: string
        action:
          type: string
        effective:
          type: string
        item:
          type: string
        level:
          type: string
        counter:
          type: string
        tradable:
          type: string
        code:
          type: string
        reason:
          type: string
        old:
          type: string
        new:
          type: string
        order_id:
          type: string
        side:
          type: string
        series:
          type: string
        hash:
          type: string
          maxLength: 64
      required:
      - at
      - category
      - count
      - date
      - hash
      - seq
      - why
    ReportsAuditRecordDetail:
      type: object
      properties:
        seq:
          type: integer
          maximum: 9223372036854775807
          minimum: -9223372036854775808
          format: int64
        at:
          type: string
          format: date-time
          readOnly: true
        count:
          type: integer
          readOnly: true
          description: 'The events in this record: more than one only in a flood'
        why:
          type: string
          readOnly: true
          description: The Why? page of a level or a refusal
        events:
          type: array
          items:
            $ref: '#/components/schemas/ReportsAuditRepeat'
          readOnly: true
        date:
          type: string
          format: date
          description: The business day
        clearer:
          type: string
        participant:
          type: string
        ptlg:
          type: string
        account:
          type: string
        category:
          type: string
        user:
          type: string
        action:
          type: string
        effective:
          type: string
        item:
          type: string
        level:
          type: string
        counter:
          type: string
        tradable:
          type: string
        code:
          type: string
        reason:
          type: string
        old:
          type: string
        new:
          type: string
        order_id:
          type: string
        side:
          type: string
        series:
          type: string
        hash:
          type: string
          maxLength: 64
      required:
      - at
      - category
      - count
      - date
      - events
      - hash
      - seq
      - why
    ReportsAuditRepeat:
      type: object
      properties:
        at:
          type: string
          format: date-time
          readOnly: true
        old:
          type: string
        new:
          type: string
        order_id:
          type: string
        side:
          type: string
        series:
          type: string
      required:
      - at
      - new
      - old
      - order_id
      - series
      - side
    ReportsExchangeAuditPage:
      type: object
      properties:
        records:
          type: array
          items:
            $ref: '#/components/schemas/ReportsAuditRecord'
        more:
          type: boolean
          description: Whether older ones match too
        complete:
          type: boolean
          description: False while the trail is catching up with the engine
      required:
      - complete
      - more
      - records
    ReportsFullest:
      type: object
      properties:
        value:
          type: string
        limit:
          type: integer
        at:
          type: string
          format: date-time
        percent:
          type: string
        why:
          type: string
      required:
      - at
      - limit
      - percent
      - value
      - why
    ReportsPeak:
      type: object
      properties:
        risk_check:
          type: string
          readOnly: true
        percent:
          type: string
          readOnly: true
          description: Of the limit, with one decimal; empty for a limit of 0
        why:
          type: string
          readOnly: true
        fullest:
          allOf:
          - $ref: '#/components/schemas/ReportsFullest'
          nullable: true
          readOnly: true
          description: The highest utilization, if that was under another limit
        date:
          type: string
          format: date
        clearer:
          type: string
        participant:
          type: string
        ptlg:
          type: string
        account:
          type: string
          description: In place of a group
        tradable:
          type: string
          description: Empty for a counter of the whole group
        counter:
          type: string
        value:
          type: string
          description: An exact decimal, which may pass what a database's numbers
            hold
        limit:
          type: integer
          maximum: 9223372036854775807
          minimum: -9223372036854775808
          format: int64
          description: In force at the peak
        at:
          type: string
          format: date-time
      required:
      - at
      - clearer
      - counter
      - date
      - fullest
      - limit
      - participant
      - percent
      - ptlg
      - risk_check
      - value
      - why
    ReportsUtilizationPage:
      type: object
      properties:
        date:
          type: string
          format: date
        today:
          type: string
          format: date
          description: The current business day
        previous:
          type: string
          format: date
          nullable: true
        next:
          type: string
          format: date
          nullable: true
        peaks:
          type: array
          items:
            $ref: '#/components/schemas/ReportsPeak'
        total:
          type: integer
      required:
      - date
      - next
      - peaks
      - previous
      - today
      - total
    TradingAllHours:
      type: object
      properties:
        hours:
          type: array
          items:
            $ref: '#/components/schemas/TradingDatedHours'
      required:
      - hours
    TradingAuctionHeld:
      type: object
      properties:
        series:
          type: string
        price:
          type: string
        qty:
          type: integer
      required:
      - price
      - qty
      - series
    TradingBlockTradeLeg:
      type: object
      properties:
        price:
          type: string
        qty:
          type: integer
        series:
          type: string
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
      required:
      - price
      - qty
      - series
      - side
    TradingCapitalLimitSetRequest:
      type: object
      properties:
        why:
          type: string
          minLength: 1
          description: The reason, for the audit trail
          maxLength: 200
        limit:
          type: string
          format: decimal
          pattern: ^-?\d{0,15}(?:\.\d{0,2})?$
          nullable: true
          description: In HKD; null for none
        shown:
          type: string
          format: decimal
          pattern: ^-?\d{0,22}(?:\.\d{0,2})?$
          nullable: true
          description: The limit that you saw. A 409 if it has changed
      required:
      - limit
      - why
    TradingClearedPosition:
      type: object
      properties:
        clearer:
          type: string
        participant:
          type: string
        series:
          type: string
        clearing_house:
          type: string
        overnight:
          $ref: '#/components/schemas/TradingLongShort'
        current:
          $ref: '#/components/schemas/TradingLongShort'
        next:
          $ref: '#/components/schemas/TradingLongShort'
        margin:
          type: string
          description: On the current position
      required:
      - clearer
      - clearing_house
      - current
      - margin
      - next
      - overnight
      - participant
      - series
    TradingClearedPositions:
      type: object
      properties:
        ok:
          type: boolean
        positions:
          type: array
          items:
            $ref: '#/components/schemas/TradingClearedPosition'
        total:
          type: integer
        finalized:
          type: boolean
      required:
      - finalized
      - ok
      - positions
      - total
    TradingClearerCapital:
      type: object
      properties:
        clearer:
          type: string
        limit:
          type: string
          nullable: true
        margin:
          type: string
          description: On its net next-day positions
        loss:
          type: string
          description: Unpaid, at the latest prices
        net_margin:
          type: string
        excess:
          type: string
        deposit:
          type: string
        deposit_needed:
          type: string
        state:
          enum:
          - within
          - covered
          - over
          - adding
          type: string
          description: |-
            * `within` - within
            * `covered` - covered
            * `over` - over
            * `adding` - adding
          x-spec-enum-id: e65c97df39260d1c
        disconnected:
          type: boolean
      required:
      - clearer
      - deposit
      - deposit_needed
      - disconnected
      - excess
      - loss
      - margin
      - net_margin
      - state
    TradingClearersCapital:
      type: object
      properties:
        ok:
          type: boolean
        clearers:
          type: array
          items:
            $ref: '#/components/schemas/TradingClearerCapital'
        after_hours:
          type: boolean
          description: Whether the limit is being enforced now
      required:
      - after_hours
      - clearers
      - ok
    TradingClosedOut:
      type: object
      properties:
        ok:
          type: boolean
        closed:
          type: integer
        remaining:
          type: integer
          description: Contracts for which the books had no buyer or seller
      required:
      - closed
      - ok
      - remaining
    TradingDatedHours:
      type: object
      properties:
        digest:
          type: string
          readOnly: true
        id:
          type: integer
          readOnly: true
          nullable: true
          description: Null for standard hours
        underlying:
          type: string
          description: '* for every product without hours of its own'
          maxLength: 64
        since:
          type: string
          format: date
        opens:
          type: string
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
        closes:
          type: string
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
        half_day_closes:
          type: string
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
        auction:
          type: boolean
          default: false
        lunch_starts:
          type: string
          nullable: true
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
        lunch_ends:
          type: string
          nullable: true
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
        night_opens:
          type: string
          nullable: true
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
        night_closes:
          type: string
          nullable: true
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
      required:
      - closes
      - digest
      - half_day_closes
      - id
      - opens
      - since
      - underlying
    TradingDatedHoursRequest:
      type: object
      properties:
        shown:
          type: string
          writeOnly: true
          description: The `digest` of the underlying's hours on that date, or empty
            for none. A 409 if they have changed
          maxLength: 64
        underlying:
          type: string
          minLength: 1
          description: '* for every product without hours of its own'
          maxLength: 64
        since:
          type: string
          format: date
        opens:
          type: string
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
        closes:
          type: string
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
        half_day_closes:
          type: string
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
        auction:
          type: boolean
          default: false
        lunch_starts:
          type: string
          nullable: true
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
        lunch_ends:
          type: string
          nullable: true
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
        night_opens:
          type: string
          nullable: true
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
        night_closes:
          type: string
          nullable: true
          pattern: ^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$
      required:
      - closes
      - half_day_closes
      - opens
      - since
      - underlying
    TradingDaySchedule:
      type: object
      properties:
        follow_schedule:
          type: boolean
        weather_rule:
          type: boolean
        date:
          type: string
          format: date
        kind:
          type: string
          description: full, half or closed
        holiday:
          type: string
        no_after_hours:
          type: string
          description: Why the day has no after-hours session; empty if it has one
        weather:
          type: string
          nullable: true
        steps:
          type: object
          additionalProperties:
            type: array
            items:
              $ref: '#/components/schemas/TradingNextPhase'
          description: By underlying
        duties:
          type: object
          additionalProperties:
            type: string
            format: date-time
          description: When finalizing and the two margin calls are sent
      required:
      - date
      - duties
      - holiday
      - kind
      - no_after_hours
      - steps
    TradingDepositHeldRequest:
      type: object
      properties:
        why:
          type: string
          minLength: 1
          description: The reason, for the audit trail
          maxLength: 200
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,15}(?:\.\d{0,2})?$
          description: The whole deposit now held, in HKD
        shown:
          type: string
          format: decimal
          pattern: ^-?\d{0,22}(?:\.\d{0,2})?$
          description: The deposit that you saw. A 409 if it has changed
      required:
      - amount
      - why
    TradingDisconnected:
      type: object
      properties:
        ok:
          type: boolean
        cancelled:
          type: integer
        remaining:
          type: integer
      required:
      - cancelled
      - ok
      - remaining
    TradingDisconnectionRequest:
      type: object
      properties:
        why:
          type: string
          minLength: 1
          description: The reason, for the audit trail
          maxLength: 200
        disconnected:
          type: boolean
          default: true
          description: False connects it again
      required:
      - why
    TradingDone:
      type: object
      properties:
        ok:
          type: boolean
      required:
      - ok
    TradingErrorBand:
      type: object
      properties:
        ok:
          type: boolean
        notation:
          type: string
        low:
          type: string
        high:
          type: string
        basis:
          type: string
          description: Where the notation price came from
        outside:
          type: boolean
          nullable: true
          description: Whether the trade lies outside the band
      required:
      - basis
      - high
      - low
      - notation
      - ok
      - outside
    TradingFirmOrder:
      type: object
      properties:
        user:
          type: string
        id:
          type: string
        series:
          type: string
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
        price:
          type: string
          nullable: true
        qty:
          type: integer
        filled:
          type: integer
        open:
          type: integer
        tif:
          type: string
        state:
          type: string
        kind:
          type: string
          description: order, quote or block
        cancelling:
          type: boolean
          description: A cancellation waits for the session or the venue
        source:
          type: string
          description: The drop copy that shows it
        amending:
          type: boolean
          description: An amendment waits for the venue
        ptlg:
          type: string
        account:
          type: string
        at:
          type: string
          format: date-time
        until:
          type: string
          format: date
          nullable: true
        customer:
          type: string
          nullable: true
        info:
          type: string
          nullable: true
        auction:
          type: boolean
        market:
          type: boolean
        stop:
          type: string
        display:
          type: integer
          description: How much of an iceberg order is shown
        t1:
          type: boolean
        give_up:
          type: string
          nullable: true
        position:
          description: open or close, or a list of one for each leg
        counterparty:
          type: string
          nullable: true
          description: Of a block trade
        legs:
          type: array
          items:
            $ref: '#/components/schemas/TradingBlockTradeLeg'
      required:
      - amending
      - at
      - cancelling
      - filled
      - id
      - kind
      - open
      - ptlg
      - qty
      - series
      - side
      - state
      - tif
      - user
    TradingFirmOrders:
      type: object
      properties:
        ok:
          type: boolean
        orders:
          type: array
          items:
            $ref: '#/components/schemas/TradingFirmOrder'
        total:
          type: integer
      required:
      - ok
      - orders
      - total
    TradingFirmTrade:
      type: object
      properties:
        trade:
          type: integer
        kind:
          type: string
        busted:
          type: boolean
          description: Cancelled as an error trade
        at:
          type: string
          format: date-time
        ptlg:
          type: string
        account:
          type: string
        user:
          type: string
        id:
          type: string
        series:
          type: string
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
        price:
          type: string
        qty:
          type: integer
      required:
      - at
      - busted
      - id
      - kind
      - price
      - ptlg
      - qty
      - series
      - side
      - trade
      - user
    TradingFirmTrades:
      type: object
      properties:
        ok:
          type: boolean
        trades:
          type: array
          items:
            $ref: '#/components/schemas/TradingFirmTrade'
        total:
          type: integer
      required:
      - ok
      - total
      - trades
    TradingGivenUp:
      type: object
      properties:
        trade:
          type: integer
        broker:
          type: string
        participant:
          type: string
          description: Who may take it up
        series:
          type: string
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
        price:
          type: string
        qty:
          type: integer
        t1:
          type: boolean
        taken:
          type: boolean
        yours:
          type: boolean
          description: Whether it is given up to your firm
      required:
      - broker
      - participant
      - price
      - qty
      - series
      - side
      - t1
      - taken
      - trade
      - yours
    TradingGivenUps:
      type: object
      properties:
        ok:
          type: boolean
        give_ups:
          type: array
          items:
            $ref: '#/components/schemas/TradingGivenUp'
        total:
          type: integer
      required:
      - give_ups
      - ok
      - total
    TradingLegRepricingRequest:
      type: object
      properties:
        why:
          type: string
          minLength: 1
          description: The reason, for the audit trail
          maxLength: 200
        prices:
          type: object
          additionalProperties:
            type: string
            format: decimal
            pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
          description: By leg
        consent:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 64
          description: 'The participants that agreed: both sides'
          maxItems: 2
      required:
      - consent
      - prices
      - why
    TradingListedLeg:
      type: object
      properties:
        series:
          type: string
          maxLength: 64
        ratio:
          type: integer
          maximum: 1000000
          minimum: -1000000
          description: Negative for a sold leg
        expiry:
          type: string
          format: date
          nullable: true
      required:
      - expiry
      - ratio
      - series
    TradingLongShort:
      type: object
      properties:
        long:
          type: integer
        short:
          type: integer
      required:
      - long
      - short
    TradingMarginCallLine:
      type: object
      properties:
        long:
          type: integer
        short:
          type: integer
        participant:
          type: string
        series:
          type: string
        price:
          type: string
          nullable: true
          description: At which the call marked it
        variation:
          type: string
        margin:
          type: string
        collateral:
          type: string
        call:
          type: string
      required:
      - call
      - collateral
      - long
      - margin
      - participant
      - series
      - short
      - variation
    TradingMarginCallLines:
      type: object
      properties:
        ok:
          type: boolean
        lines:
          type: array
          items:
            $ref: '#/components/schemas/TradingMarginCallLine'
        total:
          type: integer
      required:
      - lines
      - ok
      - total
    TradingMarginCallMade:
      type: object
      properties:
        clearer:
          type: string
        kind:
          enum:
          - day_end
          - market_open
          type: string
          description: |-
            * `day_end` - day_end
            * `market_open` - market_open
          x-spec-enum-id: 244e8468eef256c1
        date:
          type: string
          format: date
          nullable: true
        at:
          type: string
          format: date-time
        due:
          type: string
        collateral:
          type: string
        variation:
          type: string
        margin:
          type: string
        call:
          type: string
          description: Negative when it may be withdrawn
        collected:
          type: boolean
        number:
          type: integer
          nullable: true
          description: For asking for its lines; null once they are gone
      required:
      - at
      - call
      - clearer
      - collateral
      - collected
      - date
      - due
      - kind
      - margin
      - number
      - variation
    TradingMarginCallReplies:
      type: object
      properties:
        ok:
          type: boolean
        calls:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: The engine's reply for each clearer
      required:
      - calls
      - ok
    TradingMarginCallWantedRequest:
      type: object
      properties:
        kind:
          enum:
          - day_end
          - market_open
          type: string
          description: |-
            * `day_end` - day_end
            * `market_open` - market_open
          x-spec-enum-id: 244e8468eef256c1
        clearer:
          type: string
          minLength: 1
          description: By default, every clearer
          maxLength: 64
        prices:
          type: object
          additionalProperties:
            type: string
            format: decimal
            pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
          description: By series; by default, the market's own
      required:
      - kind
    TradingMarginCalls:
      type: object
      properties:
        ok:
          type: boolean
        calls:
          type: array
          items:
            $ref: '#/components/schemas/TradingMarginCallMade'
        total:
          type: integer
      required:
      - calls
      - ok
      - total
    TradingMarketDepth:
      type: object
      properties:
        ok:
          type: boolean
        series:
          $ref: '#/components/schemas/TradingMarketSeries'
        bids:
          type: array
          items:
            type: array
            items: {}
          description: '[price, qty], best first'
        asks:
          type: array
          items:
            type: array
            items: {}
        auction_buys:
          type: integer
        auction_sells:
          type: integer
        night_low:
          type: string
          nullable: true
          description: The after-hours price limit
        night_high:
          type: string
          nullable: true
      required:
      - asks
      - auction_buys
      - auction_sells
      - bids
      - ok
      - series
    TradingMarketNotice:
      type: object
      properties:
        at:
          type: string
          format: date-time
        text:
          type: string
      required:
      - at
      - text
    TradingMarketPhases:
      type: object
      properties:
        ok:
          type: boolean
        date:
          type: string
          format: date
          nullable: true
        at:
          type: string
          format: date-time
          description: The engine's clock
        matching:
          type: string
        finalized:
          type: boolean
        underlyings:
          type: array
          items:
            $ref: '#/components/schemas/TradingUnderlyingPhase'
        notices:
          type: array
          items:
            $ref: '#/components/schemas/TradingMarketNotice'
      required:
      - at
      - date
      - finalized
      - matching
      - notices
      - ok
      - underlyings
    TradingMarketSeries:
      type: object
      properties:
        series:
          type: string
        kind:
          type: string
        underlying:
          type: string
        expiry:
          type: string
          format: date
          nullable: true
        strike:
          type: string
          nullable: true
        tick:
          type: string
        multiplier:
          type: string
        suspended:
          type: boolean
        phase:
          enum:
          - pre_market
          - pre_open
          - pre_allocation
          - allocation
          - open
          - closed
          - after_hours
          type: string
          description: |-
            * `pre_market` - pre_market
            * `pre_open` - pre_open
            * `pre_allocation` - pre_allocation
            * `allocation` - allocation
            * `open` - open
            * `closed` - closed
            * `after_hours` - after_hours
          x-spec-enum-id: 6d344e704ecdd70b
        after_hours:
          type: string
          nullable: true
        bid:
          type: string
          nullable: true
        bid_qty:
          type: integer
        ask:
          type: string
          nullable: true
        ask_qty:
          type: integer
        last:
          type: string
          nullable: true
        settlement:
          type: string
          nullable: true
        volume:
          type: integer
        opening_price:
          type: string
          nullable: true
          description: Indicative before the auction, and calculated after it
        opening_qty:
          type: integer
        strategy:
          type: string
          nullable: true
        legs:
          type: array
          items:
            $ref: '#/components/schemas/TradingListedLeg'
      required:
      - ask_qty
      - bid_qty
      - expiry
      - kind
      - legs
      - multiplier
      - opening_qty
      - phase
      - series
      - suspended
      - tick
      - underlying
      - volume
    TradingMarketSeriesList:
      type: object
      properties:
        ok:
          type: boolean
        series:
          type: array
          items:
            $ref: '#/components/schemas/TradingMarketSeries'
        expiries:
          type: array
          items:
            type: string
            format: date
      required:
      - expiries
      - ok
      - series
    TradingNamedStrategy:
      type: object
      properties:
        ok:
          type: boolean
        strategy:
          type: string
        series:
          type: string
          nullable: true
          description: The series that these legs go into, if it exists
        reversed:
          type: boolean
          description: Whether the side and the price's sign will be turned
        divisor:
          type: integer
          description: The ratios' common divisor
        tick:
          type: string
        multiplier:
          type: string
        implied_price:
          type: string
          nullable: true
          description: The net price that the outright books give; none if a leg lacks
            depth
        reference_price:
          type: string
          nullable: true
          description: From the legs' latest prices
        payoff:
          type: array
          items:
            type: array
            items: {}
          description: '[underlying, value at expiry] of the legs as given'
        slopes:
          type: array
          items:
            type: integer
          description: Of the payoff below its first point and above its last
        one_expiry:
          type: boolean
      required:
      - divisor
      - multiplier
      - ok
      - one_expiry
      - payoff
      - reversed
      - slopes
      - strategy
      - tick
    TradingNamedTrade:
      type: object
      properties:
        trade:
          type: integer
        at:
          type: string
          format: date-time
        series:
          type: string
        price:
          type: string
        qty:
          type: integer
        kind:
          type: string
        cancelled:
          type: boolean
        buyer:
          type: string
          nullable: true
        seller:
          type: string
          nullable: true
        legs:
          type: array
          items:
            $ref: '#/components/schemas/TradingTradedLeg'
      required:
      - at
      - cancelled
      - kind
      - legs
      - price
      - qty
      - series
      - trade
    TradingNamedTrades:
      type: object
      properties:
        ok:
          type: boolean
        trades:
          type: array
          items:
            $ref: '#/components/schemas/TradingNamedTrade'
      required:
      - ok
      - trades
    TradingNextPhase:
      type: object
      properties:
        at:
          type: string
          format: date-time
        phase:
          enum:
          - pre_market
          - pre_open
          - pre_allocation
          - allocation
          - open
          - closed
          - after_hours
          type: string
          description: |-
            * `pre_market` - pre_market
            * `pre_open` - pre_open
            * `pre_allocation` - pre_allocation
            * `allocation` - allocation
            * `open` - open
            * `closed` - closed
            * `after_hours` - after_hours
          x-spec-enum-id: 6d344e704ecdd70b
      required:
      - at
      - phase
    TradingOrderAmendmentRequest:
      type: object
      properties:
        user:
          type: string
          minLength: 1
          maxLength: 64
        id:
          type: string
          minLength: 1
          description: Yours to choose. Send an order again under the same id if its
            reply was lost.
          maxLength: 64
        customer:
          type: string
          maxLength: 64
        info:
          type: string
          maxLength: 64
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
        qty:
          type: integer
          maximum: 1000000000
          minimum: 1
          description: The new total, filled contracts included
        tif:
          enum:
          - day
          - gtc
          - gtd
          - fak
          - fok
          type: string
          description: |-
            * `day` - day
            * `gtc` - gtc
            * `gtd` - gtd
            * `fak` - fak
            * `fok` - fok
          x-spec-enum-id: 00bf7a041bff1e4d
        until:
          type: string
          format: date
      required:
      - id
      - user
    TradingOrderChecked:
      type: object
      properties:
        ok:
          type: boolean
        max_qty:
          type: integer
      required:
      - max_qty
      - ok
    TradingOrderNameRequest:
      type: object
      properties:
        user:
          type: string
          minLength: 1
          maxLength: 64
        id:
          type: string
          minLength: 1
          description: Yours to choose. Send an order again under the same id if its
            reply was lost.
          maxLength: 64
      required:
      - id
      - user
    TradingOrderTaken:
      type: object
      properties:
        ok:
          type: boolean
        filled:
          type: integer
        open:
          type: integer
        trades:
          type: array
          items:
            $ref: '#/components/schemas/TradingOrderTrade'
      required:
      - filled
      - ok
      - open
      - trades
    TradingOrderTermsRequest:
      type: object
      properties:
        customer:
          type: string
          maxLength: 64
        info:
          type: string
          maxLength: 64
        smp:
          type: string
          minLength: 1
          description: Two orders with the same one never trade with each other
          maxLength: 64
        smp_cancels:
          enum:
          - newest
          - oldest
          type: string
          description: |-
            * `newest` - newest
            * `oldest` - oldest
          x-spec-enum-id: 3a84e8d28a8f2092
        user:
          type: string
          minLength: 1
          maxLength: 64
        series:
          type: string
          minLength: 1
          maxLength: 64
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
          description: Left out of an auction order and a market order
        qty:
          type: integer
          maximum: 1000000000
          minimum: 1
        tif:
          enum:
          - day
          - gtc
          - gtd
          - fak
          - fok
          type: string
          description: |-
            * `day` - day
            * `gtc` - gtc
            * `gtd` - gtd
            * `fak` - fak
            * `fok` - fok
          x-spec-enum-id: 00bf7a041bff1e4d
        until:
          type: string
          format: date
        auction:
          type: boolean
        market:
          type: boolean
          description: This and the next two are for an outside venue
        stop:
          type: string
          format: decimal
          pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
          description: The price that triggers it
        display:
          type: integer
          maximum: 1000000000
          minimum: 1
          description: How much of an iceberg order is shown
        inactive:
          type: boolean
        t1:
          type: boolean
          description: Stays for the after-hours session
        give_up:
          type: string
          minLength: 1
          maxLength: 64
        position:
          enum:
          - open
          - close
          type: string
          description: |-
            * `open` - open
            * `close` - close
          x-spec-enum-id: 3e1f8eddb81dbf2f
        account:
          type: string
          minLength: 1
          description: Left out, it is the trading ID's default account, if it has
            one
          maxLength: 64
      required:
      - qty
      - series
      - side
      - user
    TradingOrderTrade:
      type: object
      properties:
        price:
          type: string
        qty:
          type: integer
        trade:
          type: integer
      required:
      - price
      - qty
    TradingOutsideTakeUp:
      type: object
      properties:
        number:
          type: integer
        at:
          type: string
          format: date-time
        participant:
          type: string
        series:
          type: string
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
        price:
          type: string
        qty:
          type: integer
        t1:
          type: boolean
        undone:
          type: boolean
      required:
      - at
      - number
      - participant
      - price
      - qty
      - series
      - side
      - t1
      - undone
    TradingOutsideTakeUps:
      type: object
      properties:
        ok:
          type: boolean
        take_ups:
          type: array
          items:
            $ref: '#/components/schemas/TradingOutsideTakeUp'
        total:
          type: integer
      required:
      - ok
      - take_ups
      - total
    TradingOwnTradingIds:
      type: object
      properties:
        users:
          type: array
          items:
            type: string
      required:
      - users
    TradingPhaseByHandRequest:
      type: object
      properties:
        why:
          type: string
          minLength: 1
          description: The reason, for the audit trail
          maxLength: 200
        phase:
          enum:
          - pre_market
          - pre_open
          - pre_allocation
          - allocation
          - open
          - closed
          - after_hours
          type: string
          description: |-
            * `pre_market` - pre_market
            * `pre_open` - pre_open
            * `pre_allocation` - pre_allocation
            * `allocation` - allocation
            * `open` - open
            * `closed` - closed
            * `after_hours` - after_hours
          x-spec-enum-id: 6d344e704ecdd70b
        underlying:
          type: string
          minLength: 1
          description: By default, all
          maxLength: 64
        day_end:
          type: boolean
          default: false
      required:
      - phase
      - why
    TradingPhaseSet:
      type: object
      properties:
        ok:
          type: boolean
        auctions:
          type: array
          items:
            $ref: '#/components/schemas/TradingAuctionHeld'
      required:
      - ok
    TradingPositionChangeRequest:
      type: object
      properties:
        participant:
          type: string
          minLength: 1
          maxLength: 64
        series:
          type: string
          minLength: 1
          maxLength: 64
        qty:
          type: integer
          maximum: 1000000000
          minimum: 1
        request_id:
          type: string
          minLength: 1
          description: Sending a request again under the same id applies it once
          maxLength: 64
      required:
      - participant
      - qty
      - series
    TradingQuoteRequested:
      type: object
      properties:
        at:
          type: string
          format: date-time
        series:
          type: string
        qty:
          type: integer
          nullable: true
      required:
      - at
      - qty
      - series
    TradingQuoteWantedRequest:
      type: object
      properties:
        user:
          type: string
          minLength: 1
          maxLength: 64
        series:
          type: string
          minLength: 1
          maxLength: 64
        qty:
          type: integer
          maximum: 1000000000
          minimum: 1
      required:
      - series
      - user
    TradingRatioLegRequest:
      type: object
      properties:
        series:
          type: string
          minLength: 1
          maxLength: 64
        ratio:
          type: integer
          maximum: 1000000
          minimum: -1000000
          description: Negative for a sold leg
      required:
      - ratio
      - series
    TradingReasonedRequest:
      type: object
      properties:
        why:
          type: string
          minLength: 1
          description: The reason, for the audit trail
          maxLength: 200
      required:
      - why
    TradingResumptionRequest:
      type: object
      properties:
        underlying:
          type: string
          minLength: 1
          description: By default, all
          maxLength: 64
    TradingSettlementPricesRequest:
      type: object
      properties:
        prices:
          type: object
          additionalProperties:
            type: string
            format: decimal
            pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
          description: By series; by default, from the day's trading
        why:
          type: string
          minLength: 1
          description: The reason, for the audit trail
          maxLength: 200
    TradingStrategyLegsRequest:
      type: object
      properties:
        legs:
          type: array
          items:
            $ref: '#/components/schemas/TradingRatioLegRequest'
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
          default: buy
        qty:
          type: integer
          maximum: 1000000000
          minimum: 1
          default: 1
      required:
      - legs
    TradingTakeUpUndoneRequest:
      type: object
      properties:
        why:
          type: string
          minLength: 1
          description: The reason, for the audit trail
          maxLength: 200
        participant:
          type: string
          minLength: 1
          maxLength: 64
      required:
      - participant
      - why
    TradingTakenUpRequest:
      type: object
      properties:
        participant:
          type: string
          minLength: 1
          maxLength: 64
        series:
          type: string
          minLength: 1
          maxLength: 64
        qty:
          type: integer
          maximum: 1000000000
          minimum: 1
        request_id:
          type: string
          minLength: 1
          description: Sending a request again under the same id applies it once
          maxLength: 64
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
        position:
          enum:
          - open
          - close
          type: string
          description: |-
            * `open` - open
            * `close` - close
          x-spec-enum-id: 3e1f8eddb81dbf2f
        t1:
          type: boolean
          description: An after-hours trade
        trade:
          type: integer
          maximum: 1000000000000000
          minimum: 1
          format: int64
          description: Moves this given-up trade from its broker
        account:
          type: string
          minLength: 1
          description: 'With `trade`: the account that takes it'
          maxLength: 128
      required:
      - participant
      - price
      - qty
      - series
      - side
    TradingTickerTrade:
      type: object
      properties:
        trade:
          type: integer
        at:
          type: string
          format: date-time
        series:
          type: string
        price:
          type: string
        qty:
          type: integer
        kind:
          type: string
        cancelled:
          type: boolean
      required:
      - at
      - cancelled
      - kind
      - price
      - qty
      - series
      - trade
    TradingTickerTrades:
      type: object
      properties:
        ok:
          type: boolean
        trades:
          type: array
          items:
            $ref: '#/components/schemas/TradingTickerTrade'
      required:
      - ok
      - trades
    TradingTicketOrderRequest:
      type: object
      properties:
        user:
          type: string
          minLength: 1
          maxLength: 64
        id:
          type: string
          minLength: 1
          description: Yours to choose. Send an order again under the same id if its
            reply was lost.
          maxLength: 64
        customer:
          type: string
          maxLength: 64
        info:
          type: string
          maxLength: 64
        smp:
          type: string
          minLength: 1
          description: Two orders with the same one never trade with each other
          maxLength: 64
        smp_cancels:
          enum:
          - newest
          - oldest
          type: string
          description: |-
            * `newest` - newest
            * `oldest` - oldest
          x-spec-enum-id: 3a84e8d28a8f2092
        series:
          type: string
          minLength: 1
          maxLength: 64
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
          description: Left out of an auction order and a market order
        qty:
          type: integer
          maximum: 1000000000
          minimum: 1
        tif:
          enum:
          - day
          - gtc
          - gtd
          - fak
          - fok
          type: string
          description: |-
            * `day` - day
            * `gtc` - gtc
            * `gtd` - gtd
            * `fak` - fak
            * `fok` - fok
          x-spec-enum-id: 00bf7a041bff1e4d
        until:
          type: string
          format: date
        auction:
          type: boolean
        market:
          type: boolean
          description: This and the next two are for an outside venue
        stop:
          type: string
          format: decimal
          pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
          description: The price that triggers it
        display:
          type: integer
          maximum: 1000000000
          minimum: 1
          description: How much of an iceberg order is shown
        inactive:
          type: boolean
        t1:
          type: boolean
          description: Stays for the after-hours session
        give_up:
          type: string
          minLength: 1
          maxLength: 64
        position:
          enum:
          - open
          - close
          type: string
          description: |-
            * `open` - open
            * `close` - close
          x-spec-enum-id: 3e1f8eddb81dbf2f
        account:
          type: string
          minLength: 1
          description: Left out, it is the trading ID's default account, if it has
            one
          maxLength: 64
      required:
      - id
      - qty
      - series
      - side
      - user
    TradingTmcDeleted:
      type: object
      properties:
        ok:
          type: boolean
        cancelled:
          type: integer
          description: Orders
        trades:
          type: integer
      required:
      - cancelled
      - ok
      - trades
    TradingTmcDeletionRequest:
      type: object
      properties:
        why:
          type: string
          minLength: 1
          description: The reason, for the audit trail
          maxLength: 200
        series:
          type: string
          minLength: 1
          maxLength: 64
        trades:
          type: boolean
          default: false
          description: Cancel its trades too
      required:
      - series
      - why
    TradingTmcList:
      type: object
      properties:
        ok:
          type: boolean
        series:
          type: array
          items:
            $ref: '#/components/schemas/TradingMarketSeries'
        total:
          type: integer
        created_today:
          type: integer
        daily_limit:
          type: integer
        quote_requests:
          type: array
          items:
            $ref: '#/components/schemas/TradingQuoteRequested'
        templates:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: An example of each prescribed strategy
      required:
      - created_today
      - daily_limit
      - ok
      - quote_requests
      - series
      - templates
      - total
    TradingTmcOrderRequest:
      type: object
      properties:
        user:
          type: string
          minLength: 1
          maxLength: 64
        id:
          type: string
          minLength: 1
          description: Yours to choose. Send an order again under the same id if its
            reply was lost.
          maxLength: 64
        customer:
          type: string
          maxLength: 64
        info:
          type: string
          maxLength: 64
        smp:
          type: string
          minLength: 1
          description: Two orders with the same one never trade with each other
          maxLength: 64
        smp_cancels:
          enum:
          - newest
          - oldest
          type: string
          description: |-
            * `newest` - newest
            * `oldest` - oldest
          x-spec-enum-id: 3a84e8d28a8f2092
        legs:
          type: array
          items:
            $ref: '#/components/schemas/TradingRatioLegRequest'
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
        qty:
          type: integer
          maximum: 1000000000
          minimum: 1
        tif:
          enum:
          - day
          - gtc
          - gtd
          - fak
          - fok
          type: string
          description: |-
            * `day` - day
            * `gtc` - gtc
            * `gtd` - gtd
            * `fak` - fak
            * `fok` - fok
          x-spec-enum-id: 00bf7a041bff1e4d
        give_up:
          type: string
          minLength: 1
          maxLength: 64
        position:
          type: array
          items:
            enum:
            - open
            - close
            type: string
            description: |-
              * `open` - open
              * `close` - close
            x-spec-enum-id: 3e1f8eddb81dbf2f
          description: One for each leg
          maxItems: 8
        account:
          type: string
          minLength: 1
          description: Left out, it is the trading ID's default account, if it has
            one
          maxLength: 64
      required:
      - id
      - legs
      - price
      - qty
      - side
      - user
    TradingTmcTaken:
      type: object
      properties:
        ok:
          type: boolean
        filled:
          type: integer
        open:
          type: integer
        trades:
          type: array
          items:
            $ref: '#/components/schemas/TradingOrderTrade'
        series:
          type: string
        strategy:
          type: string
        side:
          enum:
          - buy
          - sell
          type: string
          description: |-
            * `buy` - buy
            * `sell` - sell
          x-spec-enum-id: ea8bf887c1c910cf
        price:
          type: string
        qty:
          type: integer
        reversed:
          type: boolean
      required:
      - filled
      - ok
      - open
      - price
      - qty
      - reversed
      - series
      - side
      - strategy
      - trades
    TradingTradeCancellationRequest:
      type: object
      properties:
        why:
          type: string
          minLength: 1
          description: The reason, for the audit trail
          maxLength: 200
        notation:
          type: string
          format: decimal
          pattern: ^-?\d{0,10}(?:\.\d{0,8})?$
          description: Instead of the market's notation price
      required:
      - why
    TradingTradedLeg:
      type: object
      properties:
        series:
          type: string
        ratio:
          type: integer
        price:
          type: string
        low:
          type: string
          nullable: true
          description: The leg's range of the day
        high:
          type: string
          nullable: true
      required:
      - price
      - ratio
      - series
    TradingTradesCancelled:
      type: object
      properties:
        ok:
          type: boolean
        trades:
          type: array
          items:
            type: integer
          description: Their numbers
      required:
      - ok
      - trades
    TradingUnderlyingPhase:
      type: object
      properties:
        underlying:
          type: string
        phase:
          enum:
          - pre_market
          - pre_open
          - pre_allocation
          - allocation
          - open
          - closed
          - after_hours
          type: string
          description: |-
            * `pre_market` - pre_market
            * `pre_open` - pre_open
            * `pre_allocation` - pre_allocation
            * `allocation` - allocation
            * `open` - open
            * `closed` - closed
            * `after_hours` - after_hours
          x-spec-enum-id: 6d344e704ecdd70b
        held:
          type: boolean
          description: Set by hand, and left alone by the schedule
        tmc:
          type: boolean
          description: Whether it may have tailor-made combinations
        quoted:
          type: boolean
          description: Whether any of its books holds an order
        next:
          allOf:
          - $ref: '#/components/schemas/TradingNextPhase'
          nullable: true
      required:
      - held
      - next
      - phase
      - quoted
      - tmc
      - underlying
    TradingWeatherAtNoonRequest:
      type: object
      properties:
        date:
          type: string
          format: date
        signal:
          enum:
          - typhoon
          - black_rain
          - null
          type: string
          x-spec-enum-id: 1f3f291b27f05169
          nullable: true
          description: |-
            Null if none was up

            * `typhoon` - Typhoon Signal 8 or above
            * `black_rain` - Black Rainstorm Warning
      required:
      - date
      - signal
    WebAccount:
      type: object
      properties:
        username:
          type: string
        role:
          enum:
          - manager
          - unit
          - operations
          - owner
          - desk
          - administrator
          - auditor
          - exchange_auditor
          - ''
          type: string
          x-spec-enum-id: 94aa22c583532e1b
          description: |-
            Empty once its provider's groups give it none

            * `manager` - Risk Limit Manager
            * `unit` - Trading Unit
            * `operations` - Exchange operations
            * `owner` - Manager and operations
            * `desk` - Manager of some participants
            * `administrator` - Clearer's administrator
            * `auditor` - Clearer's auditor
            * `exchange_auditor` - Exchange auditor
        firm:
          type: string
        participants:
          type: array
          items:
            type: string
          description: Those that it sees, if not all
        single_sign_on:
          type: boolean
          readOnly: true
        email:
          type: string
        totp:
          type: boolean
          description: Whether logging in takes a code
        tokens:
          type: array
          items:
            $ref: '#/components/schemas/WebToken'
      required:
      - email
      - firm
      - participants
      - role
      - single_sign_on
      - tokens
      - totp
      - username
    WebCodeRequest:
      type: object
      properties:
        code:
          type: string
          minLength: 1
          maxLength: 16
      required:
      - code
    WebEmailRequest:
      type: object
      properties:
        email:
          description: Empty for no mail
          oneOf:
          - type: string
            format: email
            maxLength: 254
          - type: string
            maxLength: 0
      required:
      - email
    WebEnrolment:
      type: object
      properties:
        secret:
          type: string
        uri:
          type: string
        qr:
          type: string
          description: 'The URI as a QR code, in a data: address'
      required:
      - qr
      - secret
      - uri
    WebLogOutRequest:
      type: object
      properties:
        tokens:
          type: boolean
          default: false
          description: Whether its API tokens are revoked too
    WebNewPasswordRequest:
      type: object
      properties:
        password:
          type: string
          minLength: 1
          description: The current one
          maxLength: 256
        new_password:
          type: string
          minLength: 1
          maxLength: 256
      required:
      - new_password
      - password
    WebNewToken:
      type: object
      properties:
        token:
          type: string
          description: Shown this once
      required:
      - token
    WebPasswordAndCodeRequest:
      type: object
      properties:
        password:
          type: string
          minLength: 1
          description: The current one
          maxLength: 256
        code:
          type: string
          minLength: 1
          maxLength: 16
      required:
      - code
      - password
    WebPasswordRequest:
      type: object
      properties:
        password:
          type: string
          minLength: 1
          description: The current one
          maxLength: 256
      required:
      - password
    WebToken:
      type: object
      properties:
        id:
          type: integer
        name:
          type: string
        created:
          type: string
          format: date-time
        expires:
          type: string
          format: date-time
          nullable: true
      required:
      - created
      - expires
      - id
      - name
    WebTokenNameRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 64
        days:
          type: integer
          maximum: 3650
          minimum: 1
          nullable: true
          description: By default, as long as allowed
      required:
      - name
    Refusal:
      type: object
      required:
      - ok
      - reason
      - text
      properties:
        ok:
          type: boolean
          enum:
          - false
        reason:
          type: string
          description: A word for programs
        text:
          type: string
          description: The cause, for people
        fields:
          type: object
          description: By field of the request, what is wrong with it
        account:
          type: string
          description: The account whose limit it was
        faults:
          type: array
          items:
            type: object
          description: Each has a `text`, and a file's `line` or a change's `index`
        conflicts:
          type: array
          items:
            type: object
          description: The settings that someone else has changed meanwhile
        secrets:
          type: array
          items:
            type: object
          description: Of the trading IDs that a partly imported workbook has added
        versions:
          type: object
          description: With `conflicts`, each group's present version
        code:
          type: integer
          description: HKATS's code
        limit:
          type: string
          description: The name of the limit that stood in the way
        allowed:
          type: integer
          description: That limit's value
        value:
          oneOf:
          - type: integer
          - type: string
          description: The size or the counter
        counter:
          type: string
        tradable:
          type: string
          nullable: true
        max_qty:
          type: integer
          description: From a check, the most that would pass
        index:
          type: integer
          description: Of the command that a batch was refused for
  securitySchemes:
    cookieAuth:
      type: apiKey
      in: cookie
      name: sessionid
    tokenAuth:
      type: apiKey
      in: header
      name: Authorization
      description: Token-based authentication with required prefix "Token"
tags:
- name: Groups and buttons
- name: Limits
- name: Accounts and credit
- name: Why?, What if? and Advice
- name: Alerts
- name: Reports
- name: Market and clearing
- name: Exchange operations
- name: Your login, and the system
